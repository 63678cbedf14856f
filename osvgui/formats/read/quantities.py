"""What a column or a CCSDS keyword can mean, how people spell it, and in which units."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from osvgui.model.constants import STANDARD_GRAVITY_M_S2


@dataclass(frozen=True)
class Quantity:
    """`units` gives each unit's size in the first, which applies where none is stated. Text has no units."""

    label: str
    spellings: str
    units: Mapping[str, float] | None = None


def _units(**sizes: float) -> dict[str, float]:
    return {spelling: size for spellings, size in sizes.items() for spelling in spellings.split("_")}


# Spellings and units are written as `squash` leaves them.
_KM = _units(km_kms_kilometres_kilometers=1, m_metres_meters=1e-3, nmi=1.852, mi_miles=1.609344, ft=3.048e-4)
_KM_S = _units(kms_kmsec_kms1_kps_kmps_kmpers=1, ms_msec_ms1_mps_mpers=1e-3, fts=3.048e-4)
_M_S = {unit: 1000 * size for unit, size in _KM_S.items()}
_DEG = _units(deg_degs_degree_degrees=1, rad_rads_radian_radians=180 / math.pi)
_KG = _units(kg_kgs_kilograms=1, g=1e-3, t_tonnes=1000, lb_lbs_lbm=0.45359237)
_N = _units(n_newton_newtons=1, kn=1000, mn=1e-3, lbf=4.4482216152605)
_H = _units(h_hr_hrs_hour_hours=1, min_mins_minutes=1 / 60, s_sec_seconds=1 / 3600, d_day_days=24)
_ISP = _units(s_sec_secs_seconds=1, ms_nskg=1 / STANDARD_GRAVITY_M_S2)
_PURE = _units(unitless_dimensionless_none_nd_1=1)
_TIME_MARKS = _units(utc_utcg_gmt_z_iso_iso8601_tai_tt_tdb_gps_jd_mjd=1)

QUANTITIES = {
    "name": Quantity(
        "Name",
        "name objectname satellitename satname osvname vehiclename spacecraftname targetname satellite sat osv "
        "vehicle spacecraft object target servicer client label",
    ),
    "designator": Quantity("Designator", "objectid id designator cospar cosparid intldes internationaldesignator"),
    "catalogue_number": Quantity(
        "Catalogue number", "noradcatid norad noradid noradnumber catalognumber cataloguenumber satno satcat"
    ),
    "epoch": Quantity(
        "Epoch",
        "epoch date datetime epochdate epochtime tleepoch orbitepoch elementepoch stateepoch timestamp utc jd mjd",
        _TIME_MARKS,
    ),
    "time": Quantity("Time of day", "time timeofday", _TIME_MARKS),
    "a_km": Quantity("Semi-major axis (km)", "semimajoraxis a sma semimajor semimajoraxisa", _KM),
    "altitude_km": Quantity("Altitude (km)", "altitude alt height h meanaltitude orbitaltitude orbitalaltitude", _KM),
    "perigee_km": Quantity("Perigee altitude (km)", "perigeealtitude perigeealt perigeeheight hp", _KM),
    "apogee_km": Quantity("Apogee altitude (km)", "apogeealtitude apogeealt apogeeheight ha", _KM),
    "e": Quantity("Eccentricity", "eccentricity e ecc eccen", _PURE),
    "i_deg": Quantity("Inclination (°)", "inclination i inc incl", _DEG),
    "raan_deg": Quantity(
        "RAAN (°)",
        "raan raascnode rightascensionascendingnode raascendingnode rightascension ascendingnode node "
        "longitudeascendingnode lan",
        _DEG,
    ),
    "argp_deg": Quantity(
        "Argument of perigee (°)",
        "argp argumentperigee argumentperiapsis argumentpericenter argumentpericentre argpericenter argperigee "
        "argperiapsis argperi argper aop w",
        _DEG,
    ),
    "true_anomaly_deg": Quantity("True anomaly (°)", "trueanomaly trueanom ta nu ν θ theta f", _DEG),
    "mean_anomaly_deg": Quantity("Mean anomaly (°)", "meananomaly meananom ma m m0", _DEG),
    **{
        f"{axis}_km": Quantity(f"Position {axis} (km)", f"{axis} r{axis} pos{axis} position{axis} {axis}pos", _KM)
        for axis in "xyz"
    },
    **{
        f"v{axis}_km_s": Quantity(
            f"Velocity {axis} (km/s)", f"v{axis} {axis}dot vel{axis} velocity{axis} {axis}vel", _KM_S
        )
        for axis in "xyz"
    },
    "mass_kg": Quantity("Mass with fuel (kg)", "mass wetmass totalmass initialmass grossmass m m0", _KG),
    "dry_mass_kg": Quantity("Dry mass (kg)", "drymass", _KG),
    "fuel_kg": Quantity("Fuel (kg)", "fuel fuelmass propellant propellantmass propmass initialfuel", _KG),
    "reserve_kg": Quantity("Reserve (kg)", "reserve fuelreserve reservefuel propellantreserve reservemass", _KG),
    "thrust_n": Quantity("Thrust (N)", "thrust maxthrust enginethrust f", _N),
    "exhaust_velocity_m_s": Quantity(
        "Exhaust velocity (m/s)", "exhaustvelocity exhaust exhaustspeed effectiveexhaustvelocity ve vex c", _M_S
    ),
    "isp_s": Quantity("Specific impulse (s)", "isp specificimpulse", _ISP),
    "service_h": Quantity("Service (h)", "service servicetime serviceduration servicingtime", _H),
    "earliest_h": Quantity("Earliest (h)", "earliest earliestservice earlieststart notbefore", _H),
    "latest_h": Quantity("Latest (h)", "latest latestservice latestend deadline", _H),
    "priority": Quantity("Priority", "priority prio", _PURE),
    "refuel_kg": Quantity("Refuel (kg)", "refuel refuelling refueling refuelmass handedover handover", _KG),
    "mean_motion": Quantity("SGP4 mean motion (rev/day)", "meanmotion", _units(revday_revsday_revd_revperday=1)),
    "bstar": Quantity("SGP4 drag term B*", "bstar", _units(**{"1er_er1": 1})),
    "theory": Quantity("Mean element theory", "meanelementtheory"),
    "ephemeris_type": Quantity("Ephemeris type", "ephemeristype"),
    "frame": Quantity("Reference frame", "refframe frame referenceframe coordinatesystem"),
    "frame_epoch": Quantity("Epoch of the frame", "refframeepoch"),
    "time_system": Quantity("Time system", "timesystem timescale"),
    "orbit_source": Quantity("Source, as convert writes it", "orbitsource"),
    "centre": Quantity("Central body", "centername centralbody"),
}

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_WORD = re.compile(r"[^\W_]+")
_BY_CASE = {"Ω": "raan", "Omega": "raan", "OMEGA": "raan", "ω": "argp", "omega": "argp"}


def _words(text: str) -> list[str]:
    found = _WORD.findall(unicodedata.normalize("NFKC", text[:200].replace("°", " deg ").replace("º", " deg ")))
    words = (_BY_CASE.get(word, word).lower() for word in found)
    return [word for word in words if word not in ("of", "the", "in")]


def squash(text: str) -> str:
    """Only the letters and digits that carry meaning, in lower case."""
    return "".join(_words(text))


_MEANINGS: dict[str, list[str]] = {}
for _key, _quantity in QUANTITIES.items():
    for _spelling in _quantity.spellings.split():
        _MEANINGS.setdefault(squash(_spelling), []).append(_key)
_UNITS = {unit for quantity in QUANTITIES.values() for unit in quantity.units or ()}


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """A header's name and its unit, both squashed: `Arg. of perigee ω [rad]` gives `argperigee` and `rad`."""
    words = _words(_BRACKETS.sub(" ", header[:200]))
    name, unit = "".join(words), ""
    if name not in _MEANINGS:
        cuts = range(1, len(words))
        cut = next((cut for cut in cuts if "".join(words[cut:]) in _UNITS), len(words))
        name, unit = "".join(words[:cut]), "".join(words[cut:])
        if name not in _MEANINGS:
            name, unit = _run_together(name, unit) or _with_symbol(words[:cut], unit) or (name, unit)
    if name not in _MEANINGS and words[:1] == ["epoch"]:
        name, unit = "epoch", "".join(words[1:])  # an epoch that is passed over would move every object
    asides = [unit]
    for aside in map(squash, _BRACKETS.findall(header[:200])):
        if len(aside) > 2 and aside + name in _MEANINGS:  # Mass (dry), Anomaly (mean)
            name = aside + name
        else:
            asides.append(aside)
    units = {unit for key in _MEANINGS.get(name, ()) for unit in QUANTITIES[key].units or ()}
    asides = [aside for aside in asides if aside in units or (aside and not _same(name, aside))]
    return name, min(asides, key=lambda aside: aside in units, default="")  # one that is not understood comes first


def _same(name: str, other: str) -> bool:
    return not set(_MEANINGS.get(name, ())).isdisjoint(_MEANINGS.get(other, ()))


def _run_together(name: str, unit: str) -> tuple[str, str] | None:
    """`SemiMajorAxisKm`. Short names are passed over, or `am` would be a in metres."""
    for cut in range(len(name) - 1, 0, -1):
        known = any(name[cut:] in (QUANTITIES[key].units or ()) for key in _MEANINGS.get(name[:cut], ()))
        if known and not unit and len(name) > 3 and name[cut:] not in ("s", "d", "t", "g", "1"):
            return name[:cut], name[cut:]
    return ("a", "km") if name == "akm" else None


def _with_symbol(words: list[str], unit: str) -> tuple[str, str] | None:
    """`Inclination i`: a name, then another for the same thing."""
    name = "".join(words[:-1])
    return (name, unit) if words and _same(name, words[-1]) else None


def meaning(header: str) -> str | None:
    """The key of the quantity that a header names. Where a letter has two meanings, its unit decides."""
    name, unit = split_header(header)
    keys = _MEANINGS.get(name, [])
    return next((key for key in keys if unit in (QUANTITIES[key].units or ())), keys[0] if keys else None)


def is_unit(text: str) -> bool:
    return squash(text) in _UNITS - {"1"}
