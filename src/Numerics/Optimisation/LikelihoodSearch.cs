using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Numerics.Optimisation;

/// <summary>A search for the maximum likelihood that does not take a small gradient on trust.</summary>
/// <remarks>
/// On the log scale the gradient fades as an SD nears zero, whether or not zero is best; likewise at every <see cref="Boundary"/>.
/// So a parameter that drifts onto a plateau is moved to its limit if the nll allows, and is then challenged twice: by a ladder of
/// values leading back from the limit, and by a new descent with the parameter restored. The lowest nll wins. Newton steps polish
/// the result. If it is still no minimum, the search starts again from scattered values. Every loop is bounded.
/// </remarks>
internal sealed class LikelihoodSearch(IObjective objective, IReadOnlyList<SearchAxis> axes, CancellationToken cancellation) : IDisposable
{
    /// <summary>A difference in nll that matters. The arithmetic is noisier than usual at a limit.</summary>
    public const double Gain = 1e-6;

    private const int ScatteredStarts = 3;
    private const double CoarseTolerance = 3e-2;
    private const double FineTolerance = 2e-5;

    private readonly QuasiNewton descent = new(objective, axes, cancellation);

    /// <summary>How often the search has started again, after a collapse or a stall.</summary>
    public int Restarts { get; private set; }

    /// <summary>If given, descents begin with the curvature that an earlier search left there, and this one leaves its own.</summary>
    public SearchMemory? Memory { get; set; }

    /// <summary>Searches from a start. The objective is left at the point that is returned.</summary>
    public Optimum Minimise(double[] start, int restarts = ScatteredStarts)
    {
        WarmStart origin = objective.Save();
        if (Memory is not null) descent.Assume(Memory.Hessian);
        Optimum best = Polish(ChallengePlateaus(Descend(start)));
        for (int attempt = 0; attempt < restarts && !best.IsConverged; attempt++)
        {
            var random = new RandomStream(seed: 0, "restart", attempt);
            double[] scattered = [.. axes.Select(axis => axis.IsHeld ? axis.Start : axis.Clamp(axis.Start + 0.5 * random.NextNormal()))];
            Optimum other = Polish(ChallengePlateaus(Restart(origin, scattered)));
            if (best.Point.Failed || other.Merit < best.Merit + (other.IsConverged ? Gain : -Gain)) best = other;
        }

        Memory?.Keep(best);

        Revisit(best.Point);
        return best;
    }

    /// <summary>A plain descent to the nearest minimum or boundary, without challenges or curvature.</summary>
    public SearchPoint Descend(double[] start)
    {
        SearchPoint point = descent.Descend(start, CoarseTolerance);

        // An objective is hardest to evaluate near a boundary, so a start that fails there is tried again from inside.
        double[] inside = [.. axes.Zip(start, (axis, x) => axis.PlateauAt(x) is null ? x : axis.Start)];
        if (point.Failed && !inside.SequenceEqual(start)) point = descent.Descend(inside, CoarseTolerance);

        point = MoveToLimits(point);
        for (int round = 0; round <= axes.Count && !point.Failed && !IsInPit(point); round++)
        {
            SearchPoint reached = descent.Descend(point.X, FineTolerance);
            point = MoveToLimits(reached);
            if (ReferenceEquals(point, reached)) break;
        }

        return point;
    }

    /// <summary>The value at which a plain descent ends, if it ends at a minimum that is already verified; otherwise null.</summary>
    public double? DescendTo(double[] start, double[] minimum, double value) =>
        Descend(start) is { Failed: false } point && Math.Abs(point.Value - value) < Gain
        && Vectors.MaxAbsDifference(point.X, minimum) < Curvature.Reach
        && point.LargestGradient(FreeAxes(point)) <= Optimum.GradientTolerance
            ? point.Value
            : null;

    /// <summary>Evaluates the objective once more at a point that it has left.</summary>
    public SearchPoint Revisit(SearchPoint point)
    {
        objective.Restore(point.WarmStart);
        return point.Failed ? point : SearchPoint.Evaluate(objective, point.X, Curvature.Accuracy);
    }

    public void Dispose() => descent.Dispose();

    private int[] FreeAxes(SearchPoint point) =>
        [.. Enumerable.Range(0, axes.Count).Where(i => !axes[i].IsHeld && !axes[i].IsAtLimit(point.X[i]))];

    public bool IsInPit(SearchPoint point) => point.LargestGradient(FreeAxes(point)) > Optimum.PitGradient;

    private SearchPoint Restart(WarmStart from, double[] start)
    {
        Restarts++;
        objective.Restore(from);
        descent.Assume(Memory?.Hessian ?? []);
        return Descend(start);
    }

    private SearchPoint MoveToLimits(SearchPoint point)
    {
        for (int i = 0; i < axes.Count && !point.Failed; i++)
        {
            if (axes[i].IsAtLimit(point.X[i]) || axes[i].PlateauAt(point.X[i]) is not { } boundary) continue;
            SearchPoint atLimit = SearchPoint.Evaluate(objective, point.With(i, boundary.Limit), accuracy: 1e-7);
            if (atLimit.Value <= point.Value + Gain / 4) point = atLimit;
            else objective.Restore(point.WarmStart);
        }

        return point;
    }

    private SearchPoint ChallengePlateaus(SearchPoint best)
    {
        var challenged = new bool[axes.Count];
        for (int challenge = 0; challenge < 3 * axes.Count && !best.Failed && !IsInPit(best); challenge++)
        {
            int i = Enumerable.Range(0, axes.Count).FirstOrDefault(a => !challenged[a] && axes[a].PlateauAt(best.X[a]) is not null, -1);
            if (i < 0) break;

            SearchPoint rung = LowestRung(best, i);
            SearchPoint rival = rung.Value < best.Value - Gain
                ? Restart(rung.WarmStart, rung.X)
                : Restart(best.WarmStart, best.With(i, axes[i].Start));
            challenged[i] = true;
            if (rival.Value < best.Value - Gain && !IsInPit(rival))
            {
                // The verdicts so far were about a point that has now been left.
                best = rival;
                Array.Clear(challenged);
            }
        }

        return best;
    }

    /// <summary>The lowest of the points from a collapsed value back to the start, the other parameters staying where they are.</summary>
    private SearchPoint LowestRung(SearchPoint point, int i)
    {
        objective.Restore(point.WarmStart);
        SearchPoint lowest = point;
        int rungs = (int)Math.Ceiling(Math.Abs(axes[i].Start - point.X[i]));
        for (int k = 1; k <= rungs; k++)
        {
            SearchPoint rung =
                SearchPoint.Evaluate(objective, point.With(i, point.X[i] + (axes[i].Start - point.X[i]) * k / rungs), accuracy: 1e-5);
            if (rung.Value < lowest.Value) lowest = rung;
            if (rung.Value > point.Value + 0.1) break;
        }

        return lowest;
    }

    private Optimum Polish(SearchPoint point)
    {
        int[] free = FreeAxes(point);
        point = Revisit(point);
        var curvature = new Curvature(null, [], []);
        for (int round = 0; round < 5 && !point.Failed && !IsInPit(point); round++)
        {
            double[] measuredAt = point.X;
            curvature = Curvature.Measure(objective, point, free);
            if (curvature.Covariance is not { } covariance) break;

            point = TakeNewtonSteps(point, covariance, free);
            if (Vectors.MaxAbsDifference(point.X, measuredAt) < Curvature.Reach) break;
        }

        return new Optimum(point, free, curvature);
    }

    private SearchPoint TakeNewtonSteps(SearchPoint point, double[][] covariance, int[] free)
    {
        for (int i = 0; i < 4 && point.LargestGradient(free) > 1e-8; i++)
        {
            double[] x = [.. point.X];
            foreach (int a in free) x[a] = axes[a].Clamp(x[a] - Math.Clamp(Vectors.Dot(covariance[a], point.Gradient), -1, 1));
            SearchPoint next = SearchPoint.Evaluate(objective, x, Curvature.Accuracy);
            if (!(next.Value <= point.Value + Gain && next.LargestGradient(free) < point.LargestGradient(free))) break;
            point = next;
        }

        return point;
    }
}
