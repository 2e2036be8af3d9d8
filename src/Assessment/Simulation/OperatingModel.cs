using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>A fitted model that is taken as the truth. Pseudo-data have a value wherever its real data have one.</summary>
/// <param name="Fitted">The curve that was fitted after the assessment; null where the model's own is used, or none.</param>
internal sealed record OperatingModel(Stock Stock, FittableModel Model, Estimates Truth, CurveFit? Fitted)
{
    /// <summary>Whether fresh recruits come from a stock-recruit curve, and not from a random walk.</summary>
    public bool RecruitsFromCurve => Model.HasCurve || !Model.HasRandomEffects;

    /// <summary>
    /// The model of one replicate. Each estimated q is such that, with the replicate's own numbers and power, the index's past values are
    /// predicted at the same mean level as by the fit. Its future values then go on from them without a step.
    /// </summary>
    public static OperatingModel Of(AssessedOrigin origin, Estimates truth)
    {
        Stock stock = origin.Stock;
        FittableModel model = origin.Refittable();
        Estimates fit = origin.Centre;
        if (ReferenceEquals(truth, fit)) return new OperatingModel(stock, model, fit, origin.Fitted);

        // A VPA's power can be negative, and then has no draws on the log scale.
        truth = truth with
        {
            Parameters = [.. truth.Parameters.Zip(fit.Parameters, (own, usual) => double.IsFinite(own.Value) ? own : usual)],
        };
        (Stock ofFit, Stock ofTruth) = (fit.Showing(stock), truth.Showing(stock));
        ParameterValue[] values = [.. truth.Parameters.Select(WithoutStep)];
        return new OperatingModel(stock, model, truth with { Parameters = values }, origin.Fitted);

        ParameterValue WithoutStep(ParameterValue p) =>
            p.Parameter.Kind == ParameterKind.Q ? p with { Value = p.Value * Math.Exp(Gap(p.Parameter)) } : p;

        double Gap(Parameter q) => model.FixedValue(model.LeaderOf(q)) is not null ? 0 : Enumerable.Range(0, stock.Indices.Length)
            .Where(k => model.LeaderOf(new(ParameterKind.Q, k)) == model.LeaderOf(q))
            .SelectMany(
                k => stock.Indices[k].ObservedYears(), (k, y) =>
                    fit.LogPredictedIndex(ofFit, k, y) - truth.LogPredictedIndex(ofTruth, k, y))
            .Where(double.IsFinite).DefaultIfEmpty(0).Average();
    }

    /// <summary>Whether a simulated stock's SSB in the last year with catch is below 1% of the lowest that was fitted.</summary>
    public bool HasDiedOut(SimulatedStock simulated)
    {
        int latest = Stock.LastCatchYear - Stock.Years.First;
        Stock shown = Truth.Showing(Stock);
        double lowest = Enumerable.Range(0, latest + 1).Min(year => shown.Ssb(year, Truth.Numbers, Truth.F));
        return !(simulated.Series(SeriesKind.Ssb)[latest] >= 0.01 * lowest);
    }

    public SimulatedStock Simulate(ProcessError error, RandomStream random)
    {
        if (Model is SamSettings sam)
        {
            var simulator = new SamSimulator(Stock, sam, Truth);
            return error == ProcessError.NumbersAndF ? simulator.Simulate(Truth, random)
                : simulator.Observe(
                    error == ProcessError.None ? Truth : Truth with { Numbers = simulator.FreshNumbers(Truth, random) }, random);
        }

        Estimates state = error == ProcessError.None ? Truth : Truth with { Numbers = FreshRecruits(random) };
        Stock observed = Observe(Stock, state, random);
        return new SimulatedStock(error == ProcessError.None ? observed with { Fleets = Stock.Fleets } : observed, state.Numbers, state.F);
    }

    /// <summary>Catches and indices, wherever a design has them. A VPA's catch has no error.</summary>
    /// <param name="state">Only its tables are used.</param>
    public Stock Observe(Stock design, Estimates state, RandomStream random)
    {
        state = state with { Parameters = Truth.Parameters };
        if (Model is SamSettings sam) return new SamSimulator(design, sam, state).Observe(state, random).Stock;
        (AgeYearTable n, AgeYearTable f) = (state.Numbers, state.F);
        return design with
        {
            Catch = AgeYearTable.From(n.Ages, n.Years, (a, y) => double.IsNaN(design.Catch[a, y]) || f[a, y] == 0 ? double.NaN
                : Model.Equation == CatchEquation.Baranov ? Baranov.Catch(n[a, y], f[a, y], design.NaturalMortality[a, y])
                : n[a, y] * Math.Exp(-design.NaturalMortality[a, y] / 2) * (1 - Math.Exp(-f[a, y]))),
            Indices = [.. design.Indices.Select((index, k) => index with { Values = [.. index.Values.Select((_, y) => Index(k, y))] })],
        };

        double Index(int k, int year)
        {
            AbundanceIndex index = design.Indices[k];
            double sd = Truth.ValueOf(new(ParameterKind.IndexSd, index.SdGroup)), cv = index.Cv?[year] ?? 0;
            return index.IsObserved(year)
                ? Math.Exp(state.LogPredictedIndex(design, k, year) + Math.Sqrt(sd * sd + Math.Log(1 + cv * cv)) * random.NextNormal())
                : double.NaN;
        }
    }

    /// <summary>A VPA's only process error is in recruitment. Recruits whose parents are before the data stay as fitted.</summary>
    private AgeYearTable FreshRecruits(RandomStream random)
    {
        CurveFit curve = Fitted!;
        int lag = Stock.Ages.First;
        int plus = Stock.Ages.Count - 1;
        double[][] n = [.. Truth.Numbers.Rows()];
        double deviation = curve.Sd * random.NextNormal() / Math.Sqrt(1 - curve.Autocorrelation * curve.Autocorrelation);
        for (int year = 1; year < Stock.Years.Count; year++)
        {
            for (int age = 1; age <= plus; age++)
            {
                n[age][year] = Survivors(age - 1, year - 1) + (age == plus ? Survivors(age, year - 1) : 0);
            }

            deviation = curve.Autocorrelation * deviation + curve.Sd * random.NextNormal();

            // Recruits that are mature at age 0 are part of the SSB that they come from, so their equation is solved by repeating it.
            for (int i = 0; year >= lag && i < (lag == 0 && Stock.Maturity[0, year] > 0 ? 100 : 1); i++)
            {
                n[0][year] = curve.Curve.Recruits(
                    Stock.Ssb(year - lag, age => n[age][year - lag], age => Truth.F[age, year - lag])) * Math.Exp(deviation);
            }
        }

        return AgeYearTable.From(plus + 1, Stock.Years.Count, (age, year) => n[age][year]);

        double Survivors(int age, int year) => n[age][year] * Math.Exp(-Truth.F[age, year] - Stock.NaturalMortality[age, year]);
    }
}
