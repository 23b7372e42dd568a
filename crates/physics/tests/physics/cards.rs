//! The built-in cards against catalogues and anchors, and what the card reader refuses.

use chipload_physics::*;

use crate::support::*;

#[test]
fn names_and_aliases_ignore_case_spaces_and_hyphens() {
    let materials = [
        ("12х18н10т", "12Kh18N10T"),
        ("aisi321", "12Kh18N10T"),
        ("k 1045", "C45"),
        ("Mild-Steel", "S235"),
        ("4140", "42CrMo4"),
        ("grey iron", "GJL-250"),
        ("Ti-6Al-4V", "Ti6Al4V"),
        ("inconel718", "Inconel 718"),
        ("1.2344", "H13"),
        ("SKD11", "D2"),
        ("C360", "brass"),
    ];
    for (typed, name) in materials {
        assert_eq!(Material::built_in(typed).unwrap().name(), name);
    }
    assert_eq!(Grade::built_in("vk6 tin").unwrap().name(), "VK6-TiN");
    assert_eq!(
        (Material::all_built_in().len(), Grade::all_built_in().len()),
        (36, 14)
    );
}

#[test]
fn every_value_has_a_unit_and_a_source() {
    let materials = Material::all_built_in().iter().map(Material::text);
    for text in materials.chain(Grade::all_built_in().iter().map(Grade::text)) {
        let values = text
            .lines()
            .skip_while(|line| *line != "[properties]")
            .filter(|line| line.contains('='));
        assert!(values.clone().count() >= 6);
        for line in values {
            assert!(
                line.contains("unit = \"") && line.contains("source = \""),
                "{line}"
            );
        }
    }
}

/// Held out for C45 and Ti6Al4V; the other cards have one constant set from this value.
/// Inconel 718 follows measured forces, which are a third below the catalogue's.
#[test]
fn specific_forces_are_near_kienzles() {
    for material in Material::all_built_in()
        .iter()
        .filter(|card| card.name() != "Inconel 718")
    {
        let Catalogue {
            kc11_mpa: Some(kc11),
            mc: Some(mc),
            vc_m_min: Some(vc),
            ..
        } = material.catalogue()
        else {
            panic!("{} has no catalogue values", material.name());
        };
        for h in [0.1, 0.2, 0.3] {
            let zone = simulator(material.name(), "carbide")
                .orthogonal(&OrthogonalCut::new(vc, h, 6.0, 0.02))
                .unwrap();
            assert!(
                relative(zone.specific_force_mpa, kc11 * h.powf(-mc)) < 0.3,
                "{} at {h}",
                material.name()
            );
        }
    }
}

/// Anchors: the reference law's coefficients were set to give these lives, as the cards say.
#[test]
fn wear_levels_are_what_the_cards_say() {
    let anchor =
        simulator("12Kh18N10T", "R10").evaluate(&reference_point([16.0, 74.4, 16.0, 0.047, 10.0]));
    assert!(relative(anchor.unwrap().life_min, 90.0) < 1e-4);
    let coated = Grade::built_in("coated-carbide").unwrap();
    let of_format_1 = coated.text().replace("format = 2", "format = 1");
    let (before_life, from_life) = of_format_1.split_once("[life]").unwrap();
    let grade = Grade::from_toml(&format!(
        "{before_life}[valid]{}",
        from_life.split_once("[valid]").unwrap().1
    ))
    .unwrap();
    let with_reference_law: Vec<_> = Material::all_built_in()[1..]
        .iter()
        .filter(|card| card.text().contains("[wear]"))
        .collect();
    assert_eq!(with_reference_law.len(), 13);
    for material in with_reference_law {
        let life_min = Simulator::new(material.clone(), grade.clone())
            .evaluate(&material.standard_cut())
            .unwrap()
            .life_min;
        let stated_min = if material.name().ends_with("T6") {
            240.0
        } else {
            60.0
        };
        assert!(
            relative(life_min, stated_min) < 0.01,
            "{}: {life_min}",
            material.name()
        );
    }
}

/// Published for C45 at 200 to 300 m/min: 1000 to 1300 °C at the hottest point of the rake.
#[test]
fn steel_reaches_the_measured_rake_temperatures() {
    for (vc, h, rake) in [
        (200.0, 0.15, 5.0),
        (300.0, 0.15, 5.0),
        (200.0, 0.3, -7.0),
        (250.0, 0.2, 0.0),
    ] {
        let zone = simulator("C45", "carbide")
            .orthogonal(&OrthogonalCut::new(vc, h, rake, 0.02))
            .unwrap();
        assert!(
            (1000.0..1300.0).contains(&zone.temperature_rake_peak_c),
            "{zone:?}"
        );
    }
}

#[test]
fn high_speed_steel_burns_where_carbide_cuts() {
    let mut point = Material::built_in("C45").unwrap().standard_cut();
    point.cut.vc_m_min = 250.0;
    assert_eq!(
        simulator("C45", "HSS").evaluate(&point),
        Err(Status::ThermalOverload)
    );
    assert!(simulator("C45", "carbide").evaluate(&point).is_ok());
}

fn c45_with(key: &str, line: &str) -> Result<Material, CardError> {
    let card = Material::built_in("C45").unwrap();
    let lines = card.text().lines().map(|old| {
        if old.starts_with(&format!("{key} =")) {
            line
        } else {
            old
        }
    });
    Material::from_toml(&lines.collect::<Vec<_>>().join("\n"))
}

#[test]
fn a_value_means_the_same_however_it_is_written() {
    let life = |line| {
        let card = c45_with("density", line).unwrap();
        let point = card.standard_cut();
        Simulator::new(card, Grade::built_in("carbide").unwrap())
            .evaluate(&point)
            .unwrap()
            .life_min
    };
    let plain = life("density = 7_500");
    assert_eq!(life("density = \"7.5 g/cm³\""), plain);
    assert_eq!(
        life("density = { value = 7.5, unit = \"g/cm3\", estimated = true }"),
        plain
    );
    assert_ne!(life("density = 7000"), plain);
}

#[test]
fn a_bad_card_is_refused_with_its_cause() {
    let cases = [
        ("density", "densty = 7800", "unknown key `densty`"),
        ("density", "", "`density` is missing"),
        (
            "density",
            "density = 7.8",
            "`density` comes to 7.8, outside 500 to 25000 kg/m3",
        ),
        ("density", "density = nan", "must be a number"),
        ("density", "density = \"7800 MPa\"", "cannot be in `MPa`"),
        (
            "conductivity",
            "conductivity = [50, -0.1]",
            "`conductivity` comes to",
        ),
        ("format", "format = 3", "newer"),
        ("kind", "kind = \"grade\"", "of kind `grade`"),
        ("rake", "rake = [10, -10]", "[low, high]"),
    ];
    for (key, line, cause) in cases {
        let message = c45_with(key, line).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// Measured cutting coefficients always have a positive edge term: a line through the forces of
/// end-milling chips meets the axis above zero, also where a built-up edge comes and goes.
#[test]
fn thin_chips_have_a_positive_edge_force() {
    for material in Material::all_built_in() {
        let simulator = simulator(material.name(), "carbide");
        for share in [0.25, 0.4, 0.6, 1.0] {
            let vc = share * material.catalogue().vc_m_min.unwrap();
            let specific_mpa = |h| {
                simulator
                    .orthogonal(&OrthogonalCut::new(vc, h, 8.0, 0.01))
                    .unwrap()
                    .specific_force_mpa
            };
            assert!(
                specific_mpa(0.02) > specific_mpa(0.12),
                "{} at {vc}",
                material.name()
            );
        }
    }
}

#[test]
fn no_two_cards_share_a_name() {
    for card in Material::all_built_in() {
        for name in card
            .aliases()
            .iter()
            .map(String::as_str)
            .chain([card.name()])
        {
            assert_eq!(
                Material::built_in(name).unwrap().name(),
                card.name(),
                "{name}"
            );
        }
    }
    for name in [
        "uncoated", "TiN", "TiCN", "TiAlN", "AlTiN", "AlCrN", "DLC", "HSS-Co",
    ] {
        assert!(Grade::built_in(name).is_some(), "{name}");
    }
}
