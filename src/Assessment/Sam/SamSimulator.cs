using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// The SAM's terms on plain numbers: for simulation, forecasts and residuals. Modelled biology keeps its given true values.
/// </summary>
internal sealed class SamSimulator
{
    /// <summary>The share of the usual fishing that stands for none in a closed year, since log F has no value for 0.</summary>
    public const double Trace = 1e-6;

    private readonly Stock stock;
    private readonly SamSettings settings;
    private readonly SamStructure structure;
    private readonly Func<Parameter, double> valueOf;
    private readonly SamParameters theta;

    /// <param name="stock">Gives the true biology, and by its missing cells what is observed.</param>
    /// <param name="valueOf">Each of the model's parameters, on its natural scale.</param>
    public SamSimulator(Stock stock, SamSettings settings, Func<Parameter, double> valueOf)
    {
        this.stock = stock;
        this.settings = settings;
        this.valueOf = parameter => valueOf(settings.LeaderOf(parameter));
        structure = SamStructure.Of(stock, settings).WithStatesOf(_ => false);
        theta = SamParameters.Plain(structure, this.valueOf);
    }

    public SamSimulator(Stock data, SamSettings settings, Estimates truth)
        : this(truth.Further.Biology is [] ? data : data.AsEstimated(truth.Further with { FleetF = [] }), settings, truth.ValueOf)
    {
    }

    private StateLayout Layout => structure.Layout;

    private int Years => stock.Years.Count;

    /// <summary>A stock and its data, from the first year's numbers at age and F states. F walks in a break year as in any other.</summary>
    public SimulatedStock Simulate(double[] firstNumbers, double[] firstF, RandomStream random)
    {
        var states = new double[Years * Layout.PerYear];
        foreach ((int age, double n) in firstNumbers.Index()) states[StateLayout.OfNumbers(age)] = Math.Log(n);
        for (int state = 0; state < Layout.FStates; state++) states[Layout.OfF(state)] = Math.Log(firstF[state]);
        return Simulate(states, random);
    }

    /// <summary>The same from the first year of some estimates.</summary>
    public SimulatedStock Simulate(Estimates estimates, RandomStream random) => Simulate(structure.StatesOf(estimates), random);

    /// <summary>Numbers from the first year's, with fresh errors in recruitment and survival, under given F.</summary>
    public AgeYearTable FreshNumbers(Estimates estimates, RandomStream random)
    {
        double[] states = structure.StatesOf(estimates);
        foreach ((int year, SamScope scope) in Scopes(states).Index().Skip(1)) StepNumbers(states, year, scope, random);
        return structure.TablesOf(states, Years).Numbers;
    }

    /// <inheritdoc cref="FittableModel.Forecast"/>
    public Estimates Forecast(Estimates estimates)
    {
        double[] states = structure.StatesOf(estimates, Years);
        foreach ((int year, SamScope scope) in Scopes(states).Index().Skip(estimates.F.Years))
        {
            StepF(states, year, scope, term => term.SteadySteps());
            StepNumbers(states, year, scope, RandomStream.Median);
        }

        return TablesOf(states) with { Parameters = estimates.Parameters };
    }

    /// <summary>Data with observation error alone, about given numbers and F. A fleet's zeros stay.</summary>
    public SimulatedStock Observe(Estimates truth, RandomStream random)
    {
        SamScope[] years = Scopes(structure.StatesOf(truth));
        AgeYearTable[] catches = [.. structure.Catches.Select(source => TableOf(ObservationTerm.Draw(CatchTerms(years, source), random)))];
        double[][] indices = [.. structure.Surveys.SelectMany(survey => ObservationTerm.Draw(IndexTerms(years, survey), random))];
        Stock observed = stock with
        {
            Fleets = [.. stock.Fleets.Zip(catches, (fleet, drawn) => fleet with { Reported = WithZeros(drawn, fleet) })],
            Indices = [.. stock.Indices.Zip(indices, (index, values) => index with { Values = values })],
            Tags = TagTerm.Draw(stock, valueOf, truth.Numbers, random),
        };
        foreach (FieldStructure field in structure.Fields)
        {
            observed = observed.With(field.Table, BiologyTerm.Draw(field, stock.TableOf(field.Table), valueOf, random));
        }

        return new SimulatedStock(observed, truth.Numbers, truth.F) { Further = truth.Further with { Biology = TrueBiology() } };

        static AgeYearTable WithZeros(AgeYearTable drawn, Fleet fleet) =>
            fleet.ZerosAreIdle ? drawn.Zip(fleet.Reported, (value, real) => real == 0 ? 0 : value) : drawn;
    }

    /// <summary>
    /// By age and year, the catch that each fleet and sum would report without error, and the errors of the two processes.
    /// </summary>
    public (AgeYearTable[] Catches, AgeYearTable ProcessN, AgeYearTable ProcessF) Predictions(Estimates estimates)
    {
        SamScope[] years = Scopes(structure.StatesOf(estimates));
        return (PredictedCatches(years), ErrorsOfNumbers(years), ErrorsOfAllF(years, estimates));
    }

    public Residuals Residuals(Estimates estimates)
    {
        SamScope[] years = Scopes(structure.StatesOf(estimates));
        AgeYearTable[] catches = [.. structure.Catches.Select(source => TableOf(ObservationTerm.Residuals(CatchTerms(years, source))))];
        return new Residuals(
            catches is [var only] ? only : OfTotal(PredictedCatches(years)),
            [.. structure.Surveys.SelectMany(survey => ObservationTerm.Residuals(IndexTerms(years, survey)))],
            ErrorsOfNumbers(years),
            ErrorsOfAllF(years, estimates))
        {
            Fleets = catches is [_]
                ? [] : [.. catches.Select((own, f) => new FleetResiduals(own, stock.Fleets[f].IsSum ? null : ErrorsOfF(years, f)))],
            Tags = TagTerm.Residuals(stock, valueOf, estimates.Numbers),
        };

        // The total is set against the predictions of those fleets that are in it.
        AgeYearTable OfTotal(AgeYearTable[] predicted)
        {
            Fleet[] fleets = [.. stock.Fleets.Zip(
                predicted, (fleet, own) => fleet with { Reported = own.Zip(fleet.Reported, (c, seen) => seen > 0 ? c : seen) })];
            return stock.Catch.Zip((stock with { Fleets = fleets }).Catch, (seen, expected) => Math.Log(seen / expected));
        }
    }

    /// <summary>The joint density at some states, by its sources. That of modelled biology is left out.</summary>
    public DensityParts Parts(Estimates estimates)
    {
        SamScope[] years = Scopes(structure.StatesOf(estimates));
        return new DensityParts(
            Catch: Sum(scope => Expr.Sum(structure.Catches.Select(source => CatchTerm.Of(scope, source).Density()))),
            [
                .. from survey in structure.Surveys
                   let byYear = Array.ConvertAll(IndexTerms(years, survey), term => term.DensityBySeries())
                   from i in survey.Listed()
                   select byYear.Sum(year => year[i].Value),
            ],
            ProcessN: Sum(scope => new NumbersTerm(scope).Density()),
            ProcessF: Sum(scope => Expr.Sum(scope.ThisYear.Fleets.Select(fleet => new FishingTerm(scope, fleet).Density()))),
            Tags: stock.Tags is null ? null : Sum(scope => new TagTerm(scope).Density()));

        double Sum(Func<SamScope, Expr> term) => years.Sum(scope => term(scope).Value);
    }

    /// <summary>Draws a year's steps in log F, by fleet and age.</summary>
    public Func<RandomStream, double[][]> StepsInF(Estimates estimates)
    {
        SamScope first = Scopes(structure.StatesOf(estimates))[0];
        FishingTerm[] terms = [.. first.ThisYear.Fleets.Select(fleet => new FishingTerm(first, fleet))];
        return random => [.. terms.Zip(structure.Fleets, (term, fleet) => AtAges(term.DrawSteps(random), fleet))];

        static double[] AtAges(double[] steps, FleetStructure fleet) => Array.ConvertAll(fleet.StateOfAge, steps.ElementAtOrDefault);
    }

    private static ObservationTerm[] CatchTerms(SamScope[] years, SourceStructure source) =>
        Array.ConvertAll(years, scope => CatchTerm.Of(scope, source));

    private static ObservationTerm[] IndexTerms(SamScope[] years, SourceStructure survey) =>
        [.. years.Select(scope => new IndexTerm(scope, survey))];

    private SimulatedStock Simulate(double[] states, RandomStream random)
    {
        foreach ((int year, SamScope scope) in Scopes(states).Index().Skip(1))
        {
            StepF(states, year, scope, term => term.DrawSteps(random));
            StepNumbers(states, year, scope, random);
        }

        return Observe(TablesOf(states), random);
    }

    private TrueTable[] TrueBiology() => [.. structure.Fields.Select(field => new TrueTable(field.Table, stock.TableOf(field.Table)))];

    private Estimates TablesOf(double[] states)
    {
        Estimates tables = structure.TablesOf(states, Years);
        return tables with { Further = tables.Further with { Biology = TrueBiology() } };
    }

    private AgeYearTable[] PredictedCatches(SamScope[] years) =>
        [.. structure.Catches.Select(source => TableOf(ObservationTerm.Predictions(CatchTerms(years, source))))];

    private AgeYearTable ErrorsOfNumbers(SamScope[] years)
    {
        NumbersTerm[] terms = Array.ConvertAll(years, scope => new NumbersTerm(scope));
        return Table((age, year) => year > 0 ? terms[year].Residual(age).Value : double.NaN);
    }

    private AgeYearTable ErrorsOfF(SamScope[] years, int f)
    {
        FleetStructure fleet = structure.Fleets[f];
        FishingTerm?[] terms = Array.ConvertAll(years, scope => new FishingTerm(scope, f) is var term && term.Walks.Is(1) ? term : null);
        return Table(
            (age, year) => fleet.IsFished(age) && terms[year] is { } term ? term.Residual(fleet.StateOfAge[age]).Value : double.NaN);
    }

    /// <summary>Of several fleets, the step in the log of their total F.</summary>
    private AgeYearTable ErrorsOfAllF(SamScope[] years, Estimates estimates) => structure.Fleets.Length == 1
        ? ErrorsOfF(years, 0)
        : Table((age, year) => new FishingTerm(years[year], 0).Walks.Is(1)
            ? Math.Log(estimates.F[age, year] / estimates.F[age, year - 1]) : double.NaN);

    /// <summary>One for each year. They see later changes to the states, but for the peaks of a vulnerable index.</summary>
    private SamScope[] Scopes(double[] states)
    {
        var data = new SamData(stock, settings, SearchCentres.None(stock), new Kinks(stock, structure, new(Parameters: [], states)));
        return [.. Enumerable.Range(0, Years).Select(year => new PlainScope(structure, theta, data, states, year))];
    }

    private AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(structure.Ages, Years, valueAt);

    private AgeYearTable TableOf(double[][] rows) => Table((age, year) => rows[age][year]);

    private void StepF(double[] states, int year, SamScope scope, Func<FishingTerm, double[]> stepsOf)
    {
        double closure = stock.IsClosed(year) == stock.IsClosed(year - 1) ? 1 : stock.IsClosed(year) ? Trace : 1 / Trace;
        foreach ((int state, double step) in scope.ThisYear.Fleets.SelectMany(fleet => stepsOf(new FishingTerm(scope, fleet))).Index())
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
