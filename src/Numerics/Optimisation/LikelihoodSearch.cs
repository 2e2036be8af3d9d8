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

    public const int ScatteredStarts = 3;
    public const double CoarseTolerance = 3e-2, FineTolerance = 2e-5;

    /// <summary>Descents that come this close in every parameter end at the same minimum.</summary>
    private const double Nearby = 0.05;

    /// <summary>How far along a plateau its slope is tried, and the rise there that rules its limit out.</summary>
    private const double Probe = 1.5, Steep = 1;

    private const int MostStepsToFollow = 20;

    /// <summary>The points that have withstood their challenges.</summary>
    private readonly List<double[]> unbeaten = [];

    private readonly QuasiNewton descent = new(objective, axes, cancellation);

    /// <summary>How often the search has started again, after a collapse or a stall.</summary>
    public int Restarts { get; private set; }

    /// <summary>How often that has led to a better point.</summary>
    public int Overturned { get; private set; }

    /// <summary>What the descents have learnt of the Hessian, or what was last measured.</summary>
    public double[][] Hessian => descent.Hessian();

    /// <summary>Searches from a start. The objective is left at the point that is returned.</summary>
    public Optimum Minimise(double[] start, int restarts = ScatteredStarts)
    {
        WarmStart origin = objective.Save();
        Optimum best = Polish(ChallengePlateaus(Descend(start))), other = best;
        for (int attempt = 0; attempt < restarts && !best.IsConverged; attempt++)
        {
            var random = new RandomStream(seed: 0, "restart", attempt);
            double[] scattered = [.. axes.Select(axis => axis.IsHeld ? axis.Start : axis.Clamp(axis.Start + 0.5 * random.NextNormal()))];
            descent.Forget();
            other = Polish(ChallengePlateaus(Restart(origin, scattered)));
            if (best.Point.Failed || other.Merit < best.Merit + (other.IsConverged ? Gain : -Gain))
            {
                (best, Overturned) = (other, Overturned + 1);
            }
        }

        if (!ReferenceEquals(best, other)) Revisit(best.Point);
        return best;
    }

    /// <summary>A plain descent to the nearest minimum or boundary, without challenges or curvature.</summary>
    /// <param name="known">If given, the descent ends as soon as it is plainly on its way to this minimum.</param>
    public SearchPoint Descend(double[] start, SearchPoint? known = null, double tolerance = FineTolerance)
    {
        Func<double[], double, bool>? isEnough = known is null ? null : (x, value) => value >= known.Value && AreAlike(x, known.X);
        SearchPoint point = Coarsely(start);

        // An objective is hardest to evaluate near a boundary, so a start that fails there is tried again from inside.
        if (point.Failed && axes.Zip(start, (axis, x) => axis.PlateauAt(x) is null ? x : axis.Start).ToArray() is var inside
            && !inside.SequenceEqual(start))
        {
            point = Coarsely(inside);
        }

        if (isEnough?.Invoke(point.X, point.Value) == true) return point;
        point = MoveToLimits(point);
        for (int round = 0; round <= axes.Count && !point.Failed && !IsInPit(point); round++)
        {
            SearchPoint reached = descent.Descend(point, tolerance, isEnough);
            point = MoveToLimits(reached);
            if (ReferenceEquals(point, reached)) break;
        }

        return point;

        SearchPoint Coarsely(double[] x) => descent.Descend(SearchPoint.Evaluate(objective, x, accuracy: 1e-3), CoarseTolerance, isEnough);
    }

    /// <summary>
    /// Follows a minimum that was verified to where slightly different data have moved it. The gradient is tested as usual, and the
    /// plateaus are challenged if a parameter has reached or should leave a limit. The objective is left at the result.
    /// </summary>
    /// <returns>Null if the descent gave cause for a whole search: it was slow, or met an unexpected flatness.</returns>
    public SearchPoint? Follow(double[] from)
    {
        (int steps, int surprises) = (descent.Steps, descent.Surprises);
        SearchPoint point = Descend(from, tolerance: Optimum.GradientTolerance);
        if (!IsLevel(point) || descent.Steps - steps > MostStepsToFollow || descent.Surprises > surprises) return null;
        if (Enumerable.Range(0, axes.Count).All(i => axes[i].IsAtLimit(from[i]) ? StaysAtLimit(point, i) : !axes[i].IsAtLimit(point.X[i])))
        {
            return point;
        }

        return Revisit(ChallengePlateaus(point), accuracy: 1e-7) is var best && IsLevel(best) ? best : null;
    }

    /// <summary>Starts the next descent from a Hessian.</summary>
    public void Assume(double[][] hessian) => descent.Assume(hessian);

    /// <summary>The value at which a plain descent ends, if it ends at a minimum that is already verified; otherwise null.</summary>
    public double? DescendTo(double[] start, double[] minimum, double value) =>
        Descend(start) is { Failed: false } point && Math.Abs(point.Value - value) < Gain
        && Vectors.MaxAbsDifference(point.X, minimum) < Curvature.Reach && IsLevel(point)
            ? point.Value
            : null;

    /// <summary>Evaluates the objective once more at a point that it has left.</summary>
    public SearchPoint Revisit(SearchPoint point, double accuracy = Curvature.Accuracy)
    {
        objective.Restore(point.WarmStart);
        return point.Failed ? point : SearchPoint.Evaluate(objective, point.X, accuracy);
    }

    public void Dispose() => descent.Dispose();

    private int[] FreeAxes(SearchPoint point) =>
        [.. Enumerable.Range(0, axes.Count).Where(i => !axes[i].IsHeld && !axes[i].IsAtLimit(point.X[i]))];

    public bool IsInPit(SearchPoint point) => point.LargestGradient(FreeAxes(point)) > Optimum.PitGradient;

    private bool IsLevel(SearchPoint point) => !point.Failed && point.LargestGradient(FreeAxes(point)) <= Optimum.GradientTolerance;

    /// <summary>Whether a parameter is at a limit, and the nll is no lower a little way onto its plateau.</summary>
    private bool StaysAtLimit(SearchPoint point, int i)
    {
        if (!axes[i].IsAtLimit(point.X[i])) return false;
        Boundary boundary = axes[i].PlateauAt(point.X[i])!;
        double inside = boundary.Plateau + Math.Clamp((boundary.Limit - boundary.Plateau) / 2, -Probe, Probe);
        bool holds = SearchPoint.Evaluate(objective, point.With(i, inside), accuracy: 1e-5).Value >= point.Value - Gain;
        objective.Restore(point.WarmStart);
        return holds;
    }

    /// <summary>Whether each parameter is nearly the same at two points, or lies on the same plateau.</summary>
    private bool AreAlike(double[] x, double[] other)
    {
        for (int i = 0; i < x.Length; i++)
        {
            bool sharePlateau = axes[i].IsAtLimit(other[i]) && axes[i].PlateauAt(x[i]) == axes[i].PlateauAt(other[i]);
            if (!sharePlateau && !(Math.Abs(x[i] - other[i]) < Nearby)) return false;
        }

        return true;
    }

    private SearchPoint Restart(WarmStart from, double[] start, SearchPoint? known = null)
    {
        Restarts++;
        objective.Restore(from);
        return Descend(start, known);
    }

    private SearchPoint MoveToLimits(SearchPoint point)
    {
        for (int i = 0; i < axes.Count && !point.Failed; i++)
        {
            if (axes[i].IsAtLimit(point.X[i]) || axes[i].PlateauAt(point.X[i]) is not { } boundary) continue;

            // The way to a limit can be long and hard, so it is not taken if its first stretch is already steeply uphill.
            double x = point.X[i] + Math.Clamp(boundary.Limit - point.X[i], -Probe, Probe);
            SearchPoint atLimit = SearchPoint.Evaluate(objective, point.With(i, x), accuracy: x == boundary.Limit ? 1e-7 : 1e-3);
            if (x != boundary.Limit && atLimit.Value < point.Value + Steep)
            {
                atLimit = SearchPoint.Evaluate(objective, point.With(i, boundary.Limit), accuracy: 1e-7);
            }

            if (atLimit.Value <= point.Value + Gain / 4) point = atLimit;
            else objective.Restore(point.WarmStart);
        }

        return point;
    }

    private SearchPoint ChallengePlateaus(SearchPoint best)
    {
        if (best.Failed || unbeaten.Exists(x => AreAlike(best.X, x) && AreAlike(x, best.X))) return best;
        var challenged = new bool[axes.Count];
        for (int challenge = 0; challenge < 3 * axes.Count && !best.Failed && !IsInPit(best); challenge++)
        {
            int i = Enumerable.Range(0, axes.Count).FirstOrDefault(a => !challenged[a] && axes[a].PlateauAt(best.X[a]) is not null, -1);
            if (i < 0) break;

            SearchPoint rung = LowestRung(best, i);
            double[][] hessian = descent.Hessian();
            descent.Forget(i);
            SearchPoint rival = rung.Value < best.Value - Gain
                ? Restart(rung.WarmStart, rung.X)
                : Restart(best.WarmStart, best.With(i, axes[i].Start), known: best);
            challenged[i] = true;
            if (rival.Value < best.Value - Gain && !IsInPit(rival))
            {
                // The verdicts so far were about a point that has now been left.
                (best, Overturned) = (rival, Overturned + 1);
                Array.Clear(challenged);
            }
            else
            {
                descent.Assume(hessian);
            }
        }

        unbeaten.Add(best.X);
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

    /// <summary>Measures the Hessian, and takes Newton steps with it. The objective is left at the result.</summary>
    public Optimum Polish(SearchPoint point)
    {
        int[] free = FreeAxes(point);
        point = Revisit(point);
        var curvature = new Curvature(null, [], []);
        for (int round = 0; round < 5 && !point.Failed && !IsInPit(point); round++)
        {
            double[] measuredAt = point.X;
            curvature = Curvature.Measure(objective, point, free);
            if (curvature.Covariance is not { } covariance) return new Optimum(Revisit(point), free, curvature);

            descent.Assume(curvature.Hessian);
            point = TakeNewtonSteps(point, covariance, free);
            if (Vectors.MaxAbsDifference(point.X, measuredAt) < Curvature.Reach) break;
        }

        return new Optimum(point, free, curvature);
    }

    private SearchPoint TakeNewtonSteps(SearchPoint point, double[][] covariance, int[] free)
    {
        SearchPoint? next = null;
        for (int i = 0; i < 4 && point.LargestGradient(free) > 1e-8; i++)
        {
            double[] x = [.. point.X];
            foreach (int a in free) x[a] = axes[a].Clamp(x[a] - Math.Clamp(Vectors.Dot(covariance[a], point.Gradient), -1, 1));
            next = SearchPoint.Evaluate(objective, x, Curvature.Accuracy);
            if (!(next.Value <= point.Value + Gain && next.LargestGradient(free) < point.LargestGradient(free))) break;
            point = next;
        }

        return ReferenceEquals(point, next) ? point : Revisit(point);
    }
}
