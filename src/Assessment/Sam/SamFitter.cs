using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>One fit of the SAM: its working memory, and the search, with any <see cref="Sam.Kinks"/> kept true.</summary>
internal sealed class SamFitter : IDisposable
{
    /// <summary>
    /// A hockey stick has an optimum between many pairs of SSBs, so its break starts low and high as well as in the middle.
    /// </summary>
    private static readonly double[] OtherBreaks = [0.15, 0.85];

    private readonly CompiledSam compiled;
    private readonly IObjective searched;
    private readonly LikelihoodSearch search;
    private readonly KinkSearch kinked;
    private readonly CancellationToken cancellation;
    private readonly SamTrail? carried;

    /// <summary>The tables that feed nothing, and the constant of each table's process, which is subtracted.</summary>
    private readonly List<(FieldStructure Field, LaplaceObjective Objective, int Sign)> apart = [];

    /// <param name="breakQuantile">Where among the first guesses at SSB a curve's break starts.</param>
    /// <param name="last">A fit to fewer years, whose start, axes and optimum are used if this model is laid out as that was.</param>
    public SamFitter(Stock stock, SamSettings settings, CancellationToken cancellation, double breakQuantile = 0.5, SamTrail? last = null)
    {
        this.cancellation = cancellation;
        SamStructure whole = SamStructure.Of(stock, settings);
        Structure = whole.WithStatesOf(whole.Feeds);
        carried = last?.LeadsTo(stock, settings, Structure) == true ? last : null;
        Start = carried?.Start ?? new SamStart(stock, settings, Structure, breakQuantile);
        WarmStart origin = carried?.Extended(stock.Years.Count) ?? Start.Origin;
        Data = new SamData(stock, settings, Start.Centres, new Kinks(stock, Structure, origin, Start.Centres.LogSsb));
        compiled = CompiledSam.For(Structure);
        Objective = compiled.Objective(Data, origin, cancellation);
        foreach ((FieldStructure field, TrueTable guess) in whole.Fields.Zip(Start.Further.Biology))
        {
            double[] states = field.StatesOf(guess.Values, stock.Years.Count + field.YearsBeyond);
            if (!whole.Feeds(field)) apart.Add((field, Apart(field, isObserved: true, states), 1));
            apart.Add((field, Apart(field, isObserved: false, new double[states.Length]), -1));
        }

        searched = apart is [] ? Objective : new SummedObjective([(Objective, 1), .. apart.Select(part => (part.Objective, part.Sign))]);
        search = new LikelihoodSearch(searched, Start.Axes, cancellation);
        kinked = new KinkSearch(Kinks, search, searched, Reread);

        LaplaceObjective Apart(FieldStructure field, bool isObserved, double[] states) =>
            CompiledSam.For(whole, field, isObserved).Objective(Data, origin with { States = states }, cancellation);
    }

    /// <summary>With only the biology that feeds the rest among its states.</summary>
    public SamStructure Structure { get; }

    /// <summary>The whole nll.</summary>
    public IObjective Searched => searched;

    public SamStart Start { get; }

    public SamData Data { get; }

    public LaplaceObjective Objective { get; }

    private Kinks Kinks => Data.Kinks;

    public static Fit? Fit(Stock stock, SamSettings settings, FitStart start, CancellationToken cancellation)
    {
        Fit? other = start.AlsoFrom is { } values ? From(origin => origin.At(values)) : null;
        if (start.IsWarm && other is { Convergence.Converged: true }) return other;
        Fit? fit = From(origin => start.Scatter is { } scatter ? origin.Scattered(scatter) : origin.Point());
        bool isLinked =
            settings.Fleets().Any(fleet => fleet.LinkedCatchAges is not []) || stock.Indices.Any(index => index.HasVarianceLink);
        if (isLinked && start.Scatter is null) fit = Better(fit, From(origin => origin.WithPreciseCatches()));
        foreach (double quantile in settings.HasKinkInCurve && start.Scatter is null ? OtherBreaks : [])
        {
            fit = Better(fit, From(origin => origin.Point(), quantile, fit is { Convergence.Converged: true } ? fit.Nll : double.NaN));
        }

        return Better(fit, other);

        static Fit? Better(Fit? fit, Fit? other)
        {
            double margin = fit is { Convergence.Converged: true } ? -LikelihoodSearch.Gain : LikelihoodSearch.Gain;
            return other is { Convergence.Converged: true } && !(other.Nll > fit?.ComparableNll + margin) ? other : fit;
        }

        Fit? From(Func<SamStart, double[]> point, double breakQuantile = 0.5, double rival = double.NaN)
        {
            using var fitter = new SamFitter(stock, settings, cancellation, breakQuantile);
            return fitter.FitFrom(point(fitter.Start), rival);
        }
    }

    /// <summary>The kinks are part of an optimum, and only a whole fit settles them.</summary>
    public static double? DescendTo(Stock stock, SamSettings settings, Scatter start, KnownOptimum known, CancellationToken cancellation)
    {
        if (settings.HasKinkInCurve || stock.Indices.Any(index => index.Measures == IndexMeasure.Vulnerable)) return null;
        using var fitter = new SamFitter(stock, settings, cancellation);
        return fitter.search.DescendTo(fitter.Start.Scattered(start), fitter.Start.At(known.Parameters), known.Nll);
    }

    /// <summary>
    /// Fits from a point on the search scale. Null means that the likelihood could not be evaluated there or at any other start.
    /// </summary>
    /// <param name="rival">See <see cref="KinkSearch.Minimise"/>.</param>
    public Fit? FitFrom(double[] start, double rival = double.NaN)
    {
        if (Data.Settings.HasKinkInCurve)
        {
            Kinks.Place(Start.Origin with { Parameters = start });
            Reread();
        }

        return kinked.Minimise(start, LikelihoodSearch.ScatteredStarts, rival) is { Point.Failed: false } optimum ? FitAt(optimum) : null;
    }

    /// <summary>The estimates and errors at the end of a search, where the objective must be.</summary>
    public Fit? FitAt(Optimum optimum)
    {
        bool settled = kinked.AreSettledAt(optimum.Point);
        var convergence = new Convergence(
            optimum.IsConverged && settled && !HasRunAway(optimum.Point),
            optimum.LargestGradient,
            optimum.Curvature.Covariance is not null,
            search.Restarts,
            Kinks.Ties(),
            settled);
        Fit? fit = Structure.InStates.Length < Structure.Fields.Length
            ? WithAllBiology(optimum, convergence)
            : SamEstimates.At(optimum, convergence, this, Structure, Objective);
        return fit is { Convergence.Converged: true } ? fit with { Trail = TrailAt(optimum.Point) } : fit;
    }

    /// <inheritdoc cref="FittableModel.Refit"/>
    public (Estimates Estimates, FitTrail Trail)? Refit()
    {
        if (carried is null) return null;
        search.Assume(carried.Hessian);
        SearchPoint? point = search.Follow(carried.Optimum.Parameters);
        if (point is not null && kinked.Settle(point) is var moved && !ReferenceEquals(moved, point)) point = search.Follow(moved.X);
        if (point is null || !kinked.AreSettledAt(point))
        {
            Optimum optimum = kinked.Minimise(searched.Save().Parameters, restarts: 0)!;
            if (!optimum.IsConverged || !kinked.AreSettledAt(optimum.Point)) return null;
            point = optimum.Point;
        }

        if (HasRunAway(point)) return null;
        return (AllTables() with { Parameters = SamEstimates.ParametersAt(point.X, this) }, TrailAt(point));
    }

    public void Dispose()
    {
        search.Dispose();
        Objective.Dispose();
        foreach ((_, LaplaceObjective objective, _) in apart) objective.Dispose();
    }

    private bool HasRunAway(SearchPoint point) => SamEstimates.ParametersAt(point.X, this).Any(p => p.Parameter.HasRunAwayTo(p.Value));

    private void Reread() => Objective.Use(compiled.Read(Data));

    private SamTrail TrailAt(SearchPoint point) =>
        new(Start, Structure, Data.Stock.Years.Count, new(point.X, [.. Objective.States]), search.Hessian);

    /// <summary>The states as they now are, with the tables that are fitted apart.</summary>
    private Estimates AllTables()
    {
        (int ages, int years) = (Structure.Ages, Data.Stock.Years.Count);
        Estimates tables = Structure.TablesOf(Objective.States, years);
        IEnumerable<TrueTable> others = apart.Where(part => part.Sign > 0).Select(part => new TrueTable(
            part.Field.Table,
            AgeYearTable.From(ages, years, (age, year) => part.Field.ValueOf(part.Objective.States[year * ages + age]).Value)));
        TrueTable[] all = [.. tables.Further.Biology, .. others];
        TrueTable[] inOrder = [.. Structure.Fields.Select(field => all.Single(one => one.Table == field.Table))];
        return tables with { Further = tables.Further with { Biology = inOrder } };
    }

    /// <summary>The errors of SSB and catch need all the tables together, so the whole model is evaluated once, at the optimum.</summary>
    private Fit? WithAllBiology(Optimum optimum, Convergence convergence)
    {
        SamStructure whole = Structure.WithStatesOf(_ => true);
        double[] states = whole.StatesOf(AllTables());
        using LaplaceObjective objective = CompiledSam.For(whole).Objective(Data, new(optimum.Point.X, states), cancellation);
        return SearchPoint.Evaluate(objective, optimum.Point.X, accuracy: 1e-8).Failed
            ? null
            : SamEstimates.At(optimum, convergence, this, whole, objective);
    }
}
