using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The SAM's terms on plain numbers: for simulation, forecasts and residuals.</summary>
internal sealed class SamSimulator
{
    /// <summary>The share of the usual fishing that stands for none in a closed year, since log F has no value for 0.</summary>
    public const double Trace = 1e-6;

    private readonly Stock stock;
    private readonly SamSettings settings;
    private readonly SamStructure structure;
    private readonly SamParameters theta;

    /// <param name="stock">Gives the biology, and by its missing cells what is observed.</param>
    /// <param name="valueOf">Each of the model's parameters, on its natural scale.</param>
    public SamSimulator(Stock stock, SamSettings settings, Func<Parameter, double> valueOf)
    {
        this.stock = stock;
        this.settings = settings;
        structure = SamStructure.Of(stock, settings);
        theta = SamParameters.Plain(structure, parameter => valueOf(settings.LeaderOf(parameter)));
    }

    private StateLayout Layout => structure.Layout;

    /// <summary>A stock and its data, from the first year's numbers at age and F states. F walks in a break year as in any other.</summary>
    public SimulatedStock Simulate(double[] firstNumbers, double[] firstF, RandomStream random)
    {
        var f = AgeYearTable.From(structure.Ages, years: 1, (age, _) => structure.IsFished(age) ? firstF[structure.FStateOfAge[age]] : 0);
        double[] states = structure.StatesOf(new AgeYearTable(structure.Ages, Years: 1, firstNumbers), f, stock.Years.Count);
        foreach ((int year, SamScope scope) in Scopes(states).Index().Skip(1))
        {
            StepF(states, year, new FishingTerm(scope).DrawSteps(random));
            StepNumbers(states, year, scope, random);
        }

        return Observe(structure.NumbersOf(states), structure.FOf(states), random);
    }

    /// <summary>Numbers from the first year's, with fresh errors in recruitment and survival, under given F.</summary>
    public AgeYearTable FreshNumbers(Estimates estimates, RandomStream random)
    {
        double[] states = structure.StatesOf(estimates.Numbers, estimates.F);
        foreach ((int year, SamScope scope) in Scopes(states).Index().Skip(1)) StepNumbers(states, year, scope, random);
        return structure.NumbersOf(states);
    }

    /// <inheritdoc cref="FittableModel.Forecast"/>
    public Estimates Forecast(Estimates estimates)
    {
        double[] states = structure.StatesOf(estimates.Numbers, estimates.F, stock.Years.Count);
        foreach ((int year, SamScope scope) in Scopes(states).Index().Skip(estimates.F.Years))
        {
            StepF(states, year, steps: new double[structure.FStates]);
            StepNumbers(states, year, scope, RandomStream.Median);
        }

        return estimates with { Numbers = structure.NumbersOf(states), F = structure.FOf(states) };
    }

    /// <summary>Data with observation error alone, about given numbers and F.</summary>
    public SimulatedStock Observe(AgeYearTable numbers, AgeYearTable f, RandomStream random)
    {
        SamScope[] years = Scopes(structure.StatesOf(numbers, f));
        double[][] catches = ObservationTerm.Draw([.. years.Select(scope => new CatchTerm(scope))], random);
        double[][] indices = ObservationTerm.Draw([.. years.Select(scope => new IndexTerm(scope))], random);
        Stock observed = stock with
        {
            Catch = Table((age, year) => catches[age][year]),
            Indices = [.. stock.Indices.Zip(indices, (index, values) => index with { Values = values })],
        };
        return new SimulatedStock(observed, numbers, f);
    }

    /// <summary>By age and year, the catch that would be reported without error, and the errors of the two processes.</summary>
    public (double[][] Catch, AgeYearTable ProcessN, AgeYearTable ProcessF) Predictions(Estimates estimates)
    {
        SamScope[] years = Scopes(structure.StatesOf(estimates.Numbers, estimates.F));
        return (ObservationTerm.Predictions([.. years.Select(scope => new CatchTerm(scope))]), ErrorsOfNumbers(years), ErrorsOfF(years));
    }

    public Residuals Residuals(Estimates estimates)
    {
        SamScope[] years = Scopes(structure.StatesOf(estimates.Numbers, estimates.F));
        double[][] catches = ObservationTerm.Residuals([.. years.Select(scope => new CatchTerm(scope))]);
        return new Residuals(
            Table((age, year) => catches[age][year]),
            ObservationTerm.Residuals([.. years.Select(scope => new IndexTerm(scope))]),
            ErrorsOfNumbers(years),
            ErrorsOfF(years));
    }

    private AgeYearTable ErrorsOfNumbers(SamScope[] years)
    {
        NumbersTerm[] terms = Array.ConvertAll(years, scope => new NumbersTerm(scope));
        return Table((age, year) => year > 0 ? terms[year].Residual(age).Value : double.NaN);
    }

    private AgeYearTable ErrorsOfF(SamScope[] years)
    {
        FishingTerm?[] terms = Array.ConvertAll(years, scope => new FishingTerm(scope) is var term && term.Walks.Is(1) ? term : null);
        return Table((age, year) =>
            structure.IsFished(age) && terms[year] is { } term ? term.Residual(structure.FStateOfAge[age]).Value : double.NaN);
    }

    /// <summary>One for each year. They see later changes to the states, but for the peaks of a vulnerable index.</summary>
    private SamScope[] Scopes(double[] states)
    {
        var data = new SamData(stock, settings, SearchCentres.None(stock), new SelectivityPeaks(stock, structure, states));
        return [.. Enumerable.Range(0, stock.Years.Count).Select(year => new PlainScope(structure, theta, data, states, year))];
    }

    private AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(structure.Ages, stock.Years.Count, valueAt);

    private void StepF(double[] states, int year, double[] steps)
    {
        double closure = stock.IsClosed(year) == stock.IsClosed(year - 1) ? 1 : stock.IsClosed(year) ? Trace : 1 / Trace;
        foreach ((int state, double step) in steps.Index())
        {
            states[Layout.In(year, Layout.OfF(state))] = states[Layout.In(year - 1, Layout.OfF(state))] + step + Math.Log(closure);
        }
    }

    private void StepNumbers(double[] states, int year, SamScope scope, RandomStream random)
    {
        var term = new NumbersTerm(scope);
        for (int age = 1; age < structure.Ages; age++) LogN(age) = term.Mean(age).Value + term.DrawError(age, random);

        // Recruits that are mature at age 0 are part of the SSB that they come from, so their equation is solved by repeating it.
        double error = term.DrawError(age: 0, random);
        int repeats = stock.Ages.First == 0 && stock.Maturity[0, year] > 0 ? 100 : 1;
        LogN(0) = scope.LastYear.LogN(0).Value;
        for (int i = 0; i < repeats; i++) LogN(0) = term.Mean(0).Value + error;

        ref double LogN(int age) => ref states[Layout.In(year, StateLayout.OfNumbers(age))];
    }
}
