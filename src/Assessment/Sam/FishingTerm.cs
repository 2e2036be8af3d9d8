using ChubMackerel.Assessment.Fits;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>log F is a multivariate random walk with SDs σ and correlation ρ (equation 6). A break year's step has no density.</summary>
internal sealed class FishingTerm(SamScope scope)
{
    private readonly SamStructure structure = scope.Structure;

    public Expr Walks => scope.Switch((data, year) => year > 0 && !data.Settings.FBreakYears.Contains(data.Stock.Years.First + year));

    public Expr Density()
    {
        Expr walks = Walks;
        Expr[] steps = [.. Enumerable.Range(0, structure.FStates).Select(Residual)], logSds = LogSds();
        return structure.FCorrelation switch
        {
            FCorrelation.Ar1 => Densities.Autoregressive(walks, steps, logSds, scope.Theta.Rho),
            FCorrelation.Compound => Densities.CompoundSymmetric(walks, steps, logSds, scope.Theta.Rho),
            _ => Expr.Sum(steps.Zip(logSds, (step, logSd) => Densities.Normal(walks, step, logSd))),
        };
    }

    /// <summary>With a negative ρ for every pair there is no shared part, so each step is drawn given those before it.</summary>
    public double[] DrawSteps(RandomStream random)
    {
        double rho = structure.FCorrelation == FCorrelation.None ? 0 : scope.Theta.Rho.Value.Value;
        double shared = random.NextNormal(), sum = 0;
        Expr[] logSds = LogSds();
        var steps = new double[structure.FStates];
        for (int state = 0; state < steps.Length; state++)
        {
            double k = rho / (1 + (state - 1) * rho);
            double z = structure.FCorrelation != FCorrelation.Compound
                ? shared = rho * shared + Math.Sqrt(1 - rho * rho) * random.NextNormal()
                : rho >= 0 ? Math.Sqrt(rho) * shared + Math.Sqrt(1 - rho) * random.NextNormal()
                : k * sum + Math.Sqrt((1 - rho) * (1 + k)) * random.NextNormal();
            sum += z;
            steps[state] = z * Expr.Exp(logSds[state]).Value;
        }

        return steps;
    }

    public Expr Residual(int state) => scope.ThisYear.LogFState(state) - scope.LastYear.LogFState(state);

    private Expr[] LogSds() => [.. structure.FSdOfState.Select(group => scope.Theta.Link(ParameterKind.FSd, group))];
}
