using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>One fit of the SAM: its working memory, and the search, with any <see cref="Sam.Kinks"/> kept true.</summary>
internal sealed class SamFitter : IDisposable
{
    /// <summary>How often the peaks may be adjusted on the way to an optimum.</summary>
    private const int AdjustmentsToSettle = 300;

    /// <summary>
    /// When F moves in step at all ages, every year has runners-up. The closest are tried, until this many adjustments are spent.
    /// </summary>
    private const int AdjustmentsForRunnersUp = 200;

    /// <summary>A state this close to a peak, in log F, is tried as the peak.</summary>
    private const double RunnerUpMargin = 0.15;

    /// <summary>A tried peak that misses by more than this, before the parameters adapt, is given up.</summary>
    private const double PlausibleGap = 0.02;

    /// <summary>Polishing moves the parameters a little after the peaks have settled, so the final check allows a wider gap.</summary>
    private const double PolishSlack = 10;

    /// <summary>
    /// A hockey stick has an optimum between many pairs of SSBs, so its break starts low and high as well as in the middle.
    /// </summary>
    private static readonly double[] OtherBreaks = [0.15, 0.85];

    private readonly CompiledSam compiled;
    private readonly IObjective searched;
    private readonly LikelihoodSearch search;
    private readonly CancellationToken cancellation;

    /// <summary>The tables that feed nothing, and the constant of each table's process, which is subtracted.</summary>
    private readonly List<(FieldStructure Field, LaplaceObjective Objective, int Sign)> apart = [];

    /// <param name="breakQuantile">Where among the first guesses at SSB a curve's break starts.</param>
    public SamFitter(Stock stock, SamSettings settings, CancellationToken cancellation, double breakQuantile = 0.5)
    {
        this.cancellation = cancellation;
        SamStructure whole = SamStructure.Of(stock, settings);
        Structure = whole.WithStatesOf(whole.Feeds);
        Start = new SamStart(stock, settings, Structure, breakQuantile);
        Data = new SamData(stock, settings, Start.Centres, new Kinks(stock, Structure, Start.Origin, Start.Centres.LogSsb));
        compiled = CompiledSam.For(Structure);
        Objective = compiled.Objective(Data, Start.Origin, cancellation);
        foreach ((FieldStructure field, TrueTable guess) in whole.Fields.Zip(Start.Further.Biology))
        {
            double[] states = field.StatesOf(guess.Values, stock.Years.Count + field.YearsBeyond);
            if (!whole.Feeds(field)) apart.Add((field, Apart(field, isObserved: true, states), 1));
            apart.Add((field, Apart(field, isObserved: false, new double[states.Length]), -1));
        }

        searched = apart is [] ? Objective : new SummedObjective([(Objective, 1), .. apart.Select(part => (part.Objective, part.Sign))]);
        search = new LikelihoodSearch(searched, Start.Axes, cancellation);

        LaplaceObjective Apart(FieldStructure field, bool isObserved, double[] states) =>
            CompiledSam.For(whole, field, isObserved).Objective(Data, Start.Origin with { States = states }, cancellation);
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
            fit = Better(fit, From(origin => origin.Point(), quantile));
        }

        return Better(fit, other);

        static Fit? Better(Fit? fit, Fit? other)
        {
            double margin = fit is { Convergence.Converged: true } ? -LikelihoodSearch.Gain : LikelihoodSearch.Gain;
            return other is { Convergence.Converged: true } && !(other.Nll > fit?.ComparableNll + margin) ? other : fit;
        }

        Fit? From(Func<SamStart, double[]> point, double breakQuantile = 0.5)
        {
            using var fitter = new SamFitter(stock, settings, cancellation, breakQuantile);
            fitter.search.Memory = start.Memory;
            return fitter.FitFrom(point(fitter.Start));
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
    public Fit? FitFrom(double[] start)
    {
        if (Data.Settings.HasKinkInCurve) start = WithBreakSettled(start);
        Optimum optimum = search.Minimise(start);
        for (int round = 0; round < 3 && !optimum.Point.Failed; round++)
        {
            int adjustments = AdjustmentsToSettle;
            double[][] saved = Kinks.Save();
            SearchPoint better = TryRunnersUp(DescendUntilKinksHold(optimum.Point, ref adjustments));
            if (better.Failed) GoBack(saved, optimum.Point);
            if (better.Failed || ReferenceEquals(better, optimum.Point)) break;
            optimum = search.Minimise(better.X);
            if (KinksHold(optimum.Point, PolishSlack)) break;
        }

        if (search.Revisit(optimum.Point).Failed) return null;
        bool settled = KinksHold(optimum.Point, PolishSlack);
        var convergence = new Convergence(
            optimum.IsConverged && settled,
            optimum.LargestGradient,
            optimum.Curvature.Covariance is not null,
            search.Restarts,
            Kinks.Ties(),
            settled);
        return Structure.InStates.Length < Structure.Fields.Length
            ? WithAllBiology(optimum, convergence)
            : SamEstimates.At(optimum, convergence, this, Structure, Objective);
    }

    public void Dispose()
    {
        search.Dispose();
        Objective.Dispose();
        foreach ((_, LaplaceObjective objective, _) in apart) objective.Dispose();
    }

    /// <summary>Without the curvature, which is of no use while years still change sides.</summary>
    private double[] WithBreakSettled(double[] start)
    {
        Kinks.Place(Start.Origin with { Parameters = start });
        Objective.Density.Use(compiled.Read(Data));
        int adjustments = AdjustmentsToSettle;
        return DescendUntilKinksHold(search.Descend(start), ref adjustments) is { Failed: false } point ? point.X : start;
    }

    /// <summary>The errors of SSB and catch need all the tables together, so the whole model is evaluated once, at the optimum.</summary>
    private Fit? WithAllBiology(Optimum optimum, Convergence convergence)
    {
        (SamStructure whole, int years) = (Structure.WithStatesOf(_ => true), Data.Stock.Years.Count);
        Estimates tables = Structure.TablesOf(Objective.States, years);
        IEnumerable<TrueTable> others = apart.Where(part => part.Sign > 0).Select(part => new TrueTable(
            part.Field.Table,
            AgeYearTable.From(whole.Ages, years, (age, year) => part.Field.ValueOf(part.Objective.States[year * whole.Ages + age]).Value)));
        double[] states =
            whole.StatesOf(tables with { Further = tables.Further with { Biology = [.. tables.Further.Biology, .. others] } });
        using LaplaceObjective objective = CompiledSam.For(whole).Objective(Data, new(optimum.Point.X, states), cancellation);
        return SearchPoint.Evaluate(objective, optimum.Point.X, accuracy: 1e-8).Failed
            ? null
            : SamEstimates.At(optimum, convergence, this, whole, objective);
    }

    private void GoBack(double[][] peaks, SearchPoint point)
    {
        Kinks.Restore(peaks);
        Objective.Density.Use(compiled.Read(Data));
        searched.Restore(point.WarmStart);
    }

    private bool KinksHold(SearchPoint point, double slack = 1) =>
        Kinks.LargestGap(point.WarmStart) <= slack * Kinks.Tolerance;

    /// <summary>Alternates between the peaks and the parameters until neither moves the other.</summary>
    private SearchPoint DescendUntilKinksHold(SearchPoint point, ref int adjustments)
    {
        for (; adjustments > 0 && !point.Failed && !KinksHold(point); adjustments--)
        {
            Kinks.Adjust(point.WarmStart);
            Objective.Density.Use(compiled.Read(Data));
            point = search.Descend(point.X);
        }

        return point;
    }

    /// <summary>Where two ages nearly tie, either may be the peak of an optimum. Tries each, and keeps the lowest nll.</summary>
    private SearchPoint TryRunnersUp(SearchPoint best)
    {
        int adjustments = KinksHold(best) ? AdjustmentsForRunnersUp : 0;
        foreach ((int index, int year, int state) in Kinks.RunnersUp(best.WarmStart, RunnerUpMargin))
        {
            if (adjustments-- <= 0) break;
            double[][] saved = Kinks.Save();
            Kinks.MoveTo(index, year, state);
            Objective.Density.Use(compiled.Read(Data));
            SearchPoint rival = search.Revisit(best);
            if (!rival.Failed && Kinks.GapAt(index, year, rival.WarmStart) < PlausibleGap)
            {
                rival = DescendUntilKinksHold(search.Descend(rival.X), ref adjustments);
                if (rival.Value < best.Value - LikelihoodSearch.Gain && KinksHold(rival) && !search.IsInPit(rival))
                {
                    best = rival;
                    continue;
                }
            }

            GoBack(saved, best);
        }

        return best;
    }
}
