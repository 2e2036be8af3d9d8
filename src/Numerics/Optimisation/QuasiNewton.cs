using ChubMackerel.Numerics.Banded;

namespace ChubMackerel.Numerics.Optimisation;

/// <summary>
/// Descent by the BFGS method, within the axes' limits. It stops on the gradient, never on the change in value. A parameter
/// that is held, or has reached a limit, does not move. What it learns of the curvature is kept for the next descent. Where it knows
/// nothing yet, it asks the objective for a guess in its first steps.
/// </summary>
internal sealed class QuasiNewton : IDisposable
{
    private const int MostIterations = 600;

    /// <summary>A descent that gains less than this in so many trials, and one more for each axis, is lost in rounding error.</summary>
    private const double LeastGain = 1e-7;

    private const int Patience = 20;

    /// <summary>No parameter moves further than this in a step, so that none leaps onto a plateau.</summary>
    private const double LongestStep = 1;

    private readonly IObjective objective;
    private readonly IReadOnlyList<SearchAxis> axes;
    private readonly CancellationToken cancellation;
    private readonly double[][] curvature;
    private readonly BandMatrix system;
    private readonly double[] direction, step, change, predicted;
    private double[] x, gradient, trial, trialGradient;
    private double value;
    private int trials;
    private bool knowsNothing;

    public QuasiNewton(IObjective objective, IReadOnlyList<SearchAxis> axes, CancellationToken cancellation)
    {
        (this.objective, this.axes, this.cancellation) = (objective, axes, cancellation);
        int n = axes.Count;
        curvature = [.. axes.Select(_ => new double[n])];
        system = new BandMatrix(n, Math.Max(0, n - 1));
        (direction, step, change, predicted) = (new double[n], new double[n], new double[n], new double[n]);
        (x, gradient, trial, trialGradient) = (new double[n], new double[n], new double[n], new double[n]);
        Forget();
    }

    /// <summary>How many it has taken in all.</summary>
    public int Steps { get; private set; }

    /// <summary>How often it has stalled, or found the nll far flatter along a step than it assumed.</summary>
    public int Surprises { get; private set; }

    /// <summary>Goes back to the axes' guesses at the curvature.</summary>
    public void Forget()
    {
        Assume([]);
        knowsNothing = true;
    }

    /// <summary>Starts again from a Hessian, where it has the axes and a diagonal above 0, and elsewhere from the guesses.</summary>
    public void Assume(double[][] hessian)
    {
        knowsNothing = false;
        for (int i = 0; i < axes.Count && hessian.Length == axes.Count; i++) hessian[i].CopyTo(curvature[i], 0);
        for (int i = 0; i < axes.Count; i++)
        {
            if (hessian.Length != axes.Count || !(hessian[i][i] > 0)) Forget(i);
        }
    }

    /// <summary>A copy of what it now takes the Hessian to be.</summary>
    public double[][] Hessian() => Array.ConvertAll(curvature, row => row.ToArray());

    /// <summary>Descends until no free gradient exceeds the tolerance, or no step lowers the value.</summary>
    public SearchPoint Descend(double[] start, double tolerance) =>
        Descend(SearchPoint.Evaluate(objective, start, AccuracyFor(tolerance)), tolerance);

    /// <param name="from">The objective must be there.</param>
    /// <param name="isEnough">May end the descent early, given the point and its value.</param>
    public SearchPoint Descend(SearchPoint from, double tolerance, Func<double[], double, bool>? isEnough = null)
    {
        from.X.CopyTo(x, 0);
        from.Gradient.CopyTo(gradient, 0);
        (value, double accuracy) = (from.Value, from.Accuracy);
        (double lastGain, int lastGainAt) = (value, trials);
        (bool justForgot, bool guesses) = (false, knowsNothing);
        knowsNothing = false;
        double gentlest = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations && double.IsFinite(value); iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < x.Length; i++) direction[i] = IsFree(i) ? -gradient[i] : 0;
            double steepest = Vectors.MaxAbs(direction);
            gentlest = Math.Min(gentlest, steepest);
            bool isInPit = steepest > 10 * Optimum.PitGradient && steepest > 100 * gentlest;
            if (value < lastGain - LeastGain) (lastGain, lastGainAt) = (value, trials);
            if (isInPit || trials > lastGainAt + Patience + x.Length || isEnough?.Invoke(x, value) == true) break;
            if (steepest <= tolerance)
            {
                if (accuracy <= tolerance / 4) break;
                value = objective.Evaluate(x, gradient, accuracy = AccuracyFor(tolerance));
                continue;
            }

            if (guesses && (iteration is 0 or 2 or 5)) TakeGuess();
            if (TrySolveForDirection() && TryStep(accuracy = AccuracyFor(steepest)))
            {
                justForgot = false;
                Steps++;
                continue;
            }

            // A stall. Wrong curvature or a rough gradient can cause one, so try once more without either.
            Surprises++;
            value = objective.Evaluate(x, gradient, accuracy = AccuracyFor(0));
            if (justForgot) break;
            Assume([]);
            justForgot = true;
        }

        return new SearchPoint([.. x], value, [.. gradient], objective.Save(), accuracy);
    }

    public void Dispose() => system.Dispose();

    private static double AccuracyFor(double steepest) => Math.Clamp(1e-2 * steepest, 1e-9, 1e-2);

    private bool IsFree(int i) => !axes[i].IsHeld && !axes[i].IsAtLimit(x[i]);

    public void Forget(int axis)
    {
        for (int i = 0; i < axes.Count; i++) curvature[axis][i] = curvature[i][axis] = 0;
        curvature[axis][axis] = axes[axis].Curvature;
    }

    /// <summary>Takes the objective's own guess, if it has one that is positive definite with a little of the axes' added.</summary>
    private void TakeGuess()
    {
        if (objective.GuessHessian(axes) is not { } guess) return;
        double[][] known = Hessian();
        for (int i = 0; i < guess.Length; i++) guess[i][i] += 0.02 * axes[i].Curvature;
        Assume(guess);
        if (!TryFactorise()) Assume(known);
    }

    private bool TrySolveForDirection()
    {
        if (!TryFactorise()) return false;
        system.Solve(direction, direction);
        return true;
    }

    private bool TryFactorise()
    {
        system.Clear();
        for (int j = 0; j < x.Length; j++)
        {
            if (!IsFree(j)) Forget(j);
        }

        for (int j = 0; j < x.Length; j++)
        {
            for (int i = j; i < x.Length; i++) system[i, j] = curvature[j][i];
        }

        return system.TryFactorise();
    }

    /// <summary>A line search to Wolfe's conditions. Where the fall in value is lost in rounding, the slope alone decides.</summary>
    private bool TryStep(double accuracy)
    {
        double slope = Vectors.Dot(gradient, direction), longest = LongestStep / Vectors.MaxAbs(direction);
        double length = Math.Min(1, longest), noise = 1e-10 * (1 + Math.Abs(value));
        bool overshot = false;
        for (int attempt = 0; attempt < 20; attempt++)
        {
            for (int i = 0; i < x.Length; i++) trial[i] = IsFree(i) ? axes[i].Clamp(x[i] + length * direction[i]) : x[i];
            trials++;
            double trialValue = objective.Evaluate(trial, trialGradient, accuracy);
            double trialSlope = double.IsFinite(trialValue) ? Vectors.Dot(trialGradient, direction) : double.NaN;
            bool fell = trialValue <= value + 1e-4 * length * slope
                || (trialValue <= value + noise && Math.Abs(trialSlope) <= -0.9 * slope);
            if (fell && (overshot || length >= longest || trialSlope >= 0.9 * slope))
            {
                Learn();
                (value, x, trial, gradient, trialGradient) = (trialValue, trial, x, trialGradient, gradient);
                return true;
            }

            // The lowest point of the parabola through what is known; a failed evaluation makes it 0.
            double lowest = -slope * length * length / (2 * (trialValue - value - slope * length));
            length = fell ? Math.Min(4 * length, longest) : Math.Clamp(lowest, 0.1 * length, 0.5 * length);
            overshot |= !fell;
        }

        return false;
    }

    /// <summary>B ← B − B·s·sᵀ·B / sᵀ·B·s + y·yᵀ / yᵀ·s, with Powell's damping of y to keep B positive definite.</summary>
    private void Learn()
    {
        Vectors.AddScaled(trial, -1, x, step);
        for (int i = 0; i < x.Length; i++)
        {
            change[i] = IsFree(i) ? trialGradient[i] - gradient[i] : 0;
            predicted[i] = Vectors.Dot(curvature[i], step);
        }

        double expected = Vectors.Dot(step, predicted), seen = Vectors.Dot(step, change);
        if (!(expected > 0)) return;
        if (seen < 0.1 * expected)
        {
            Surprises++;
            double share = 0.9 * expected / (expected - seen);
            for (int i = 0; i < x.Length; i++) change[i] = share * change[i] + (1 - share) * predicted[i];
            seen = 0.1 * expected;
        }

        for (int i = 0; i < x.Length; i++)
        {
            Vectors.AddScaled(curvature[i], change[i] / seen, change, curvature[i]);
            Vectors.AddScaled(curvature[i], -predicted[i] / expected, predicted, curvature[i]);
        }
    }
}
