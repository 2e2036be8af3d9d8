using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// What the SAM's terms see of one year. They are written once against this: a trace makes the density of them, and plain numbers make
/// simulations and residuals.
/// </summary>
internal abstract class SamScope(SamStructure structure, SamParameters theta)
{
    private SamYear?[] years = new SamYear[2];

    public SamStructure Structure => structure;

    public SamParameters Theta => theta;

    public SamYear ThisYear => YearsAgo(0);

    public SamYear LastYear => YearsAgo(1);

    /// <summary>A year before the first reads as the first.</summary>
    public SamYear YearsAgo(int lag)
    {
        if (lag >= years.Length) Array.Resize(ref years, lag + 1);
        return years[lag] ??= new SamYear(this, lag);
    }

    /// <param name="state">Its place in the <see cref="StateLayout"/> of a year.</param>
    public abstract Expr State(int state, int lag = 0);

    /// <summary>A table's true values at each age, if they are states.</summary>
    public Expr[]? Biology(BiologyTable table, int lag) =>
        Array.FindIndex(structure.InStates, field => field.Table == table) is >= 0 and var i
        ? [.. Enumerable.Range(0, structure.Ages)
            .Select(age => structure.InStates[i].ValueOf(State(structure.Layout.OfBiology(i, age), lag)))]
        : null;

    /// <summary>A value that the data give for each year, counted from 0.</summary>
    public abstract Expr Column(Func<SamData, int, double> read);

    /// <summary>A column for each age, of a value of the stock by age and year as it was some years before.</summary>
    public virtual Expr[] ColumnsByAge(Func<Stock, int, int, double> read, int lag) =>
        [.. Enumerable.Range(0, structure.Ages).Select(age => Column((data, year) => read(data.Stock, age, Math.Max(0, year - lag))))];

    /// <summary>1 in the years in which something holds, and otherwise 0.</summary>
    public Expr Switch(Func<SamData, int, bool> holds) => Column((data, year) => holds(data, year) ? 1 : 0);
}

internal sealed class TracedScope(SamStructure structure, ModelTrace<SamData> trace) : SamScope(
    structure, SamParameters.Traced(structure, trace))
{
    public override Expr State(int state, int lag = 0) => trace.State(state, lag);

    /// <summary>The years beyond the stock's, in which only biology goes on, repeat its last.</summary>
    public override Expr Column(Func<SamData, int, double> read) =>
        trace.Column(Structure.YearsBeyond == 0 ? read : (data, year) => read(data, Math.Min(year, data.Stock.Years.Count - 1)));
}

internal sealed class PlainScope(SamStructure structure, SamParameters theta, SamData data, double[] states, int year) : SamScope(
    structure, theta)
{
    public override Expr State(int state, int lag = 0) => states[Structure.Layout.In(Math.Max(0, year - lag), state)];

    public override Expr Column(Func<SamData, int, double> read) => read(data, year);

    /// <summary>The same without a closure for each cell, which tells on a grid of thousands of fits.</summary>
    public override Expr[] ColumnsByAge(Func<Stock, int, int, double> read, int lag)
    {
        var values = new Expr[Structure.Ages];
        for (int age = 0; age < values.Length; age++) values[age] = read(data.Stock, age, Math.Max(0, year - lag));
        return values;
    }
}
