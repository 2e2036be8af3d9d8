using ChubMackerel.Numerics.Banded;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>The inner problem: the states û that minimise the joint density at the current parameters, by Newton's method.</summary>
/// <remarks>
/// A factorisation costs about three gradients, so the factors in hand are reused for as long as their steps shrink quickly (the
/// chord method). After a change of parameters the first such step is the linear prediction −H⁻¹·∂²f/∂u∂θ·Δθ.
/// <para>
/// A small SD makes a narrow, curved valley. Any straight step leaves its floor, and on its steep sides H says nothing of the way along
/// it. There, as at a rough start, the Gauss-Newton matrix leads, and f may rise for a few steps. If that fails, a ridge makes H positive
/// definite, and steps are halved until f falls.
/// </para>
/// </remarks>
internal sealed class ModeFinder(JointDensity density, CancellationToken cancellation) : IDisposable
{
    private const int MostLeaps = 50, MostFactorisations = 150;
    private const double LongestStep = 3;

    /// <summary>A slope of f puts about as much false curvature into H. Above this, H is not trusted.</summary>
    private const double Steep = 5;

    private const int MostStepsUphill = 6;

    /// <summary>Steps this short move the states by little more than their rounding error.</summary>
    private const double NegligibleStep = 1e-13;

    private double[] gradient = new double[density.StateCount];
    private double[] trial = new double[density.StateCount];
    private double[] trialGradient = new double[density.StateCount];
    private readonly double[] correction = new double[density.StateCount];
    private bool hasFactors;

    /// <summary>The start before a search, and the mode after it.</summary>
    public double[] States { get; private set; } = new double[density.StateCount];

    /// <summary>f at <see cref="States"/>.</summary>
    public double Value { get; private set; }

    /// <summary>∂f/∂u at <see cref="States"/>: what the tolerance left over.</summary>
    public double[] Gradient => gradient;

    /// <summary>H⁻¹·∂f/∂u: the Newton step that was not taken.</summary>
    public double[] Step { get; } = new double[density.StateCount];

    /// <summary>The factors of H at <see cref="States"/>.</summary>
    public BandMatrix Factors { get; } = new(density.StateCount, density.Model.HalfBandwidth);

    public void StartFrom(ReadOnlySpan<double> states)
    {
        states.CopyTo(States);
        hasFactors = false;
    }

    /// <summary>Searches until no element of the gradient or of the Newton step exceeds the tolerance.</summary>
    /// <param name="isClose">Whether the start is likely to meet it already.</param>
    public bool TryFind(double tolerance, bool isClose = false)
    {
        if (isClose)
        {
            Array.Clear(gradient);
        }
        else
        {
            Value = density.Evaluate(States, gradient);
            if (hasFactors) TakeChordSteps(previous: LongestStep, tolerance);
        }

        return hasFactors = TryByLeaps(tolerance) || TryByDescent(tolerance);
    }

    public void Dispose() => Factors.Dispose();

    /// <summary>Whole steps, with H where it can be trusted and the Gauss-Newton matrix elsewhere.</summary>
    private bool TryByLeaps(double tolerance)
    {
        double previous = double.PositiveInfinity;
        for (int i = 0; i < MostLeaps; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            bool isExact = !(Vectors.MaxAbs(gradient) > Steep) && TryFactorise(States, gradient, gaussNewton: false);
            if (!isExact && !TryFactorise(States, gradient, gaussNewton: true)) return false;
            double size = SolveForStep();
            if (isExact && IsFound(size, previous, tolerance)) return true;
            if (size <= NegligibleStep || !TryLeap(size)) return false;
            if (isExact) TakeChordSteps(size, tolerance);
            previous = size;
        }

        return false;
    }

    /// <summary>Steps that each lower f, with a ridge on H where it needs one.</summary>
    private bool TryByDescent(double tolerance)
    {
        (double ridge, double previous) = (0, double.PositiveInfinity);
        for (int i = 0; i < MostFactorisations; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!TryFactoriseWithRidge(ref ridge)) return false;
            double size = SolveForStep();
            if (ridge == 0 && IsFound(size, previous, tolerance)) return true;
            if (size <= NegligibleStep || !TryStep(size)) return false;
            if (ridge == 0) TakeChordSteps(size, tolerance);
            previous = size;
        }

        return false;
    }

    /// <returns>The step's largest element.</returns>
    private double SolveForStep()
    {
        Factors.Solve(gradient, Step);
        return Vectors.MaxAbs(Step);
    }

    /// <summary>Whether the tolerance is met, or rounding error keeps the steps from shrinking.</summary>
    private bool IsFound(double size, double previous, double tolerance) =>
        Math.Max(size, Vectors.MaxAbs(gradient)) <= tolerance || size <= NegligibleStep || (size <= 1e-9 && size > 0.5 * previous);

    private bool TryFactorise(double[] states, double[] slopes, bool gaussNewton)
    {
        double value = density.Evaluate(states, slopes, Factors, gaussNewton);
        if (states == States) Value = value;
        return double.IsFinite(value) && Factors.TryFactorise();
    }

    /// <summary>Takes the whole step, and then Gauss-Newton steps until f is lower than it was.</summary>
    private bool TryLeap(double size)
    {
        Vectors.AddScaled(States, -Math.Min(1, LongestStep / size), Step, trial);
        for (int i = 0; !TryAccept(0); i++)
        {
            if (i == MostStepsUphill || !TryFactorise(trial, trialGradient, gaussNewton: true)) return false;
            Factors.Solve(trialGradient, correction);
            double next = Vectors.MaxAbs(correction);
            if (!(next < 2 * size)) return false;
            Vectors.AddScaled(trial, -Math.Min(1, LongestStep / next), correction, trial);
        }

        return true;
    }

    /// <summary>Factorises H plus a ridge: none if possible, or else the least that works, starting near the last one used.</summary>
    private bool TryFactoriseWithRidge(ref double ridge)
    {
        double next = Math.Max(ridge / 8, 1e-3);
        for (ridge = 0; ridge < 1e12; ridge = next, next *= 4)
        {
            Value = density.Evaluate(States, gradient, Factors);
            if (!double.IsFinite(Value)) return false;
            if (ridge > 0) Factors.AddToDiagonal(ridge);
            if (Factors.TryFactorise()) return true;
        }

        return false;
    }

    private bool TryStep(double size)
    {
        double promised = Vectors.Dot(gradient, Step);
        for (double share = Math.Min(1, LongestStep / size); share > 1e-10; share /= 2)
        {
            Vectors.AddScaled(States, -share, Step, trial);
            if (TryAccept(1e-4 * share * promised)) return true;

            // A small process SD makes a narrow, curved valley, which a straight step leaves. One more solve leads back to its floor.
            Vectors.AddScaled(trialGradient, share - 1, gradient, correction);
            Factors.Solve(correction, correction);
            if (!(Vectors.MaxAbs(correction) < share * size)) continue;
            Vectors.AddScaled(trial, -1, correction, trial);
            if (TryAccept(1e-4 * share * promised)) return true;
        }

        return false;
    }

    private void TakeChordSteps(double previous, double tolerance)
    {
        for (int i = 0; i < 8; i++)
        {
            double slope = Vectors.MaxAbs(gradient);
            if (slope <= tolerance / 4) return;

            double size = SolveForStep(), shrinkage = size / previous;
            if (!(shrinkage < 0.3)) return;

            Vectors.AddScaled(States, -1, Step, trial);
            if (size <= NegligibleStep || (previous < LongestStep && slope * shrinkage <= tolerance / 4))
            {
                // This step should meet the tolerance, and the factorisation that follows checks it.
                (States, trial) = (trial, States);
                return;
            }

            if (!TryAccept(0)) return;
            previous = size;
        }
    }

    /// <summary>Moves to the trial states if f falls by enough there, allowing for its rounding error.</summary>
    private bool TryAccept(double leastFall)
    {
        double value = density.Evaluate(trial, trialGradient);
        if (!(value <= Value - leastFall + 1e-13 * (Math.Abs(Value) + trial.Length))) return false;
        (Value, States, trial, gradient, trialGradient) = (value, trial, States, trialGradient, gradient);
        return true;
    }
}
