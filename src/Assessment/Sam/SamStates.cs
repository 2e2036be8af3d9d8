using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Between the SAM's state vector and the tables that it stands for.</summary>
internal static class SamStates
{
    /// <param name="years">If more than the tables', the later states are 0, but for biology, which keeps its last values.</param>
    public static double[] StatesOf(
        this SamStructure structure, AgeYearTable numbers, AgeYearTable f, FurtherStates? further = null, int? years = null)
    {
        StateLayout layout = structure.Layout;
        AgeYearTable[] fleetF = structure.Fleets.Length == 1 ? [f] : further!.FleetF;
        int blocks = (years ?? numbers.Years) + structure.YearsBeyond;
        var states = new double[blocks * layout.PerYear];
        for (int year = 0; year < numbers.Years; year++)
        {
            for (int age = structure.Ages - 1; age >= 0; age--)
            {
                states[layout.In(year, StateLayout.OfNumbers(age))] = Math.Log(numbers[age, year]);
                for (int fleet = 0; fleet < fleetF.Length; fleet++)
                {
                    if (!structure.Fleets[fleet].IsFished(age)) continue;
                    states[layout.In(year, structure.FStateAt(fleet, age))] = Math.Log(fleetF[fleet][age, year]);
                }
            }
        }

        foreach ((int table, FieldStructure field) in structure.InStates.Index())
        {
            double[] own = field.StatesOf(further!.Biology.Single(one => one.Table == field.Table).Values, blocks);
            for (int i = 0; i < own.Length; i++) states[layout.In(i / layout.Ages, layout.OfBiology(table, i % layout.Ages))] = own[i];
        }

        return states;
    }

    public static double[] StatesOf(this SamStructure structure, Estimates estimates, int? years = null) =>
        structure.StatesOf(estimates.Numbers, estimates.F, estimates.Further, years);

    /// <summary>Estimates without any parameters.</summary>
    public static Estimates TablesOf(this SamStructure structure, double[] states, int years)
    {
        AgeYearTable[] fleetF =
        [
            .. structure.Fleets.Select((fleet, f) =>
                Table((age, year) => fleet.IsFished(age) ? Math.Exp(At(year, structure.FStateAt(f, age))) : 0)),
        ];
        TrueTable[] biology =
        [
            .. structure.InStates.Select((field, table) =>
                new TrueTable(field.Table, Table((age, year) => field.ValueOf(At(year, structure.Layout.OfBiology(table, age))).Value))),
        ];
        return new Estimates([], Table((age, year) => Math.Exp(At(year, StateLayout.OfNumbers(age)))), AgeYearTable.Sum(fleetF))
        {
            Further = new(fleetF.Length > 1 ? fleetF : [], biology),
        };

        double At(int year, int state) => states[structure.Layout.In(year, state)];

        AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(structure.Ages, years, valueAt);
    }
}
