using ChubMackerel.Assessment.Fits;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// A fleet's log F is a multivariate random walk with SDs σ and correlation ρ (equation 6), or else is separable. A break year's step
/// has no density. While a fleet is idle its walk goes on, but its F is a mere trace of that.
/// </summary>
internal sealed class FishingTerm(SamScope scope, int fleet)
{
    private readonly FleetStructure own = scope.Structure.Fleets[fleet];

    public Expr Walks => scope.Switch((data, year) => year > 0 && !data.Settings.FBreakYears.Contains(data.Stock.Years.First + year));

    private IEnumerable<int> States => Enumerable.Range(0, own.States);

    /// <summary>The known part of the step: into an idle year, or out of one.</summary>
    private Expr Jump => field.Is(0) && own.CanBeIdle
        ? field = scope.Column((data, year) => Math.Log(SamSimulator.Trace) * (Idle(data, year) - Idle(data, Math.Max(0, year - 1))))
        : field;

    public Expr Density()
    {
        if (own.Correlation == FCorrelation.Separable) return SeparableDensity();
        Expr on = Walks;
        Expr[] steps = [.. States.Select(Residual)], logSds = LogSds();
        if (scope.Structure.InitialStates)
        {
            // The first year is its own last year, so its step is 0 until this is added.
            Expr first = scope.Switch((_, year) => year == 0);
            steps = [.. States.Select(s => steps[s] + first * (LogF(s) - scope.Theta.Link(ParameterKind.InitialF, s, fleet)))];
            on += first;
        }

        IEnumerable<Innovation> innovations = own.Correlation switch
        {
            FCorrelation.Ar1 => Innovations.Autoregressive(steps, logSds, scope.Theta.Rho(fleet)),
            FCorrelation.Compound => Innovations.CompoundSymmetric(steps, logSds, scope.Theta.Rho(fleet)),
            _ => steps.Zip(logSds, (step, logSd) => new Innovation(step, logSd)),
        };
        return Expr.Sum(innovations.Select(innovation => Densities.HeavyTailed(on, innovation, scope.Structure.HeavyF)));
    }

    /// <summary>From last year's log F to this year's.</summary>
    public double[] DrawSteps(RandomStream random)
    {
        if (own.Correlation == FCorrelation.Separable) return DrawSeparableSteps(random);
        double rho = own.HasRho ? scope.Theta.Rho(fleet).Value.Value : 0, heavy = scope.Structure.HeavyF;
        double shared = random.NextNormal(), sum = 0;
        Expr[] logSds = LogSds();
        var steps = new double[own.States];
        for (int state = 0; state < steps.Length; state++)
        {
            // A negative ρ for every pair has no shared part, nor have heavy tails, so each step is then drawn given those before it.
            double k = rho / (1 + (state - 1) * rho), fresh = random.NextHeavyTailed(heavy);
            double z = heavy > 0 && state == 0 ? shared = fresh
                : own.Correlation != FCorrelation.Compound ? shared = rho * shared + Math.Sqrt(1 - rho * rho) * fresh
                : rho >= 0 && heavy == 0 ? Math.Sqrt(rho) * shared + Math.Sqrt(1 - rho) * fresh
                : k * sum + Math.Sqrt((1 - rho) * (1 + k)) * fresh;
            sum += z;
            steps[state] = z * Expr.Exp(logSds[state]).Value + Jump.Value;
        }

        return steps;
    }

    /// <summary>The step without any error, by which F is carried forward.</summary>
    public double[] SteadySteps() => [.. States.Select(_ => Jump.Value)];

    /// <summary>The step in log F. That of separable F is less its expected one.</summary>
    public Expr Residual(int state) => LogF(state) - scope.LastYear.LogFState(fleet, state)
        - (own.Correlation == FCorrelation.Separable ? DrawSeparableSteps(RandomStream.Median)[state] : Jump);

    private int Idle(SamData data, int year) => data.Gaps.IsIdle(fleet, year) ? 1 : 0;

    private Expr LogF(int state) => scope.ThisYear.LogFState(fleet, state);

    private Expr[] LogSds() => [.. own.SdOfState.Select(group => scope.Theta.Link(ParameterKind.FSd, group, fleet))];

    /// <summary>log K is the Jacobian from the K parts to log F.</summary>
    private Expr SeparableDensity()
    {
        Expr on = Walks;
        return Math.Log(own.States) + Expr.Sum(Parts(scope.ThisYear).Zip(ExpectedParts())
            .Select((part, j) =>
                Densities.Normal(on, part.First - part.Second, scope.Theta.Link(ParameterKind.SeparableSd, KindOfPart(j)))));
    }

    private double[] DrawSeparableSteps(RandomStream random)
    {
        double[] parts =
        [
            .. ExpectedParts().Select((mean, j) =>
                (mean + Expr.Exp(scope.Theta.Link(ParameterKind.SeparableSd, KindOfPart(j))) * random.NextNormal()).Value),
        ];
        double[] departures = [.. parts[..^1], -parts[..^1].Sum()];
        return [.. departures.Select((u, state) => parts[^1] + u - scope.LastYear.LogFState(fleet, state).Value)];
    }

    /// <summary>U = log F − V for all states but the last, and then V, the mean of log F.</summary>
    private Expr[] Parts(SamYear year)
    {
        Expr level = Expr.Sum(States.Select(state => year.LogFState(fleet, state))) / own.States;
        return [.. States.SkipLast(1).Select(state => year.LogFState(fleet, state) - level), level];
    }

    /// <summary>ρ_U·U + α of last year's, and ρ_V·V − α.</summary>
    private IEnumerable<Expr> ExpectedParts() => Parts(scope.LastYear).Select((last, j) =>
        Expr.Tanh(scope.Theta.Link(ParameterKind.SeparableCarry, KindOfPart(j))) * last
        + (KindOfPart(j) == 0 ? 1 : -1) * scope.Theta.Link(ParameterKind.SeparableDrift, j));

    private int KindOfPart(int j) => j < own.States - 1 ? 0 : 1;
}
