using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>A VPA's objective and its exact gradient, for one search.</summary>
internal sealed class VpaObjective : IObjective, IDisposable
{
    private const int MostCached = 32;

    private static readonly ConcurrentDictionary<string, Lazy<Compiled>> Cache = new();

    private readonly Compiled compiled;
    private readonly AlignedBuffer frame, heightsFrame;
    private readonly double[] inputs, outputs, heights;
    private readonly VpaSettings settings;
    private TerminalF terminal;

    public VpaObjective(VpaData data, VpaSettings settings)
    {
        this.settings = settings;

        // Fits that differ only in λ, in their indices' values or in their fixed powers share what is compiled.
        Stock shape = data.Stock with
        {
            Indices =
            [
                .. data.Stock.Indices.Select(
                    index => index with { Values = [.. index.Values.Select(value => 0 * value)], Power = index.Power is null ? null : 1 }),
            ],
        };
        if (Cache.Count > MostCached) Cache.Clear();
        string key = BinaryJson.Fingerprint(shape) + BinaryJson.Fingerprint(settings with { Lambda = null });
        compiled = Cache.GetOrAdd(key, _ => new Lazy<Compiled>(() => new Compiled(shape, settings))).Value;
        frame = compiled.Objective.NewFrame();
        heightsFrame = compiled.Heights.NewFrame();
        outputs = new double[compiled.Objective.OutputCount];
        heights = new double[compiled.Heights.OutputCount];
        inputs = new double[outputs.Length - 1 + compiled.Readers.Count + compiled.Tangent.Count + compiled.Peaks.Count];
        Use(data);
    }

    /// <summary>Empties the cache, so that a benchmark can count the compiling.</summary>
    public static void Forget() => Cache.Clear();

    [MemberNotNull(nameof(terminal))]
    public void Use(VpaData data)
    {
        terminal = new TerminalF(data.Stock, settings, data.Sharpness);
        for (int i = 0; i < compiled.Readers.Count; i++) inputs[outputs.Length - 1 + i] = compiled.Readers[i](data);
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient, double accuracy)
    {
        x.CopyTo(inputs);
        if (compiled.Tangent.Count > 0 && !TrySetTangent(logP: x[0])) return double.PositiveInfinity;
        if (heights.Length > 0) compiled.Heights.Evaluate(heightsFrame, inputs, heights);
        for (int peak = 0, first = 0; peak < compiled.Peaks.Count; first += compiled.Peaks[peak++].Heights.Length)
        {
            inputs[^(compiled.Peaks.Count - peak)] = heights.Skip(first).Take(compiled.Peaks[peak].Heights.Length).Max();
        }

        compiled.Objective.Evaluate(frame, inputs, outputs);
        outputs.AsSpan(1).CopyTo(gradient);
        return double.IsFinite(Vectors.MaxAbs(outputs)) ? outputs[0] : double.PositiveInfinity;
    }

    /// <summary>There are no random effects to come back to.</summary>
    public WarmStart Save() => new([], []);

    public void Restore(WarmStart start)
    {
    }

    public void Dispose()
    {
        frame.Dispose();
        heightsFrame.Dispose();
    }

    private bool TrySetTangent(double logP)
    {
        if (terminal.Tangent(Math.Exp(logP)) is not { } tangent) return false;
        int next = outputs.Length - 1 + compiled.Readers.Count;
        foreach ((double logF, double slope) in tangent) (inputs[next++], inputs[next++]) = (logF - slope * logP, slope);
        return true;
    }

    /// <summary>The inputs are the searched values, then the data, any tangent, and the top of each peak.</summary>
    private sealed class Compiled
    {
        public Compiled(Stock stock, VpaSettings settings)
        {
            (var graph, var data) = (new ExpressionGraph(), new List<Expr>());
            Expr[] x = [.. VpaModel.Searched(stock, settings).Select(_ => graph.NewInput(Variation.Varying))];
            int firstYear = stock.Indices.SelectMany(index => index.ObservedYears())
                .Append(stock.LastCatchYear - stock.Years.First - Cohorts.RecruitYears).Min();
            var rule = new TerminalF(stock, settings);
            Expr objective = new VpaModel(stock, settings, x, Datum, Largest, p => rule.From(p, Updated), Math.Max(0, firstYear)).Objective;
            Expr[] inputs = [.. x, .. data, .. Tangent, .. Peaks.Select(peak => peak.Top)];
            Objective = new CompiledFunction(graph, inputs, [objective, .. Derivatives.Gradient(objective, x)]);
            Heights = new CompiledFunction(graph, inputs, Peaks.SelectMany(peak => peak.Heights));

            Expr Datum(Func<VpaData, double> read)
            {
                Readers.Add(read);
                data.Add(graph.NewInput(Variation.Uniform));
                return data[^1];
            }

            Expr[] Updated()
            {
                Tangent.AddRange(Enumerable.Range(0, 2 * stock.LatestPlusGroupRow).Select(_ => graph.NewInput(Variation.Uniform)));
                return [.. Tangent.Chunk(2).Select(line => Expr.Exp(line[0] + line[1] * x[0]))];
            }

            Expr Largest(Expr[] heights)
            {
                Peaks.Add((heights, graph.NewInput(Variation.Uniform)));
                return Peaks[^1].Top;
            }
        }

        public List<Func<VpaData, double>> Readers { get; } = [];

        /// <summary>
        /// A fixed point cannot be traced. So under a selectivity update, each log F is the line in log p that touches it where it is
        /// evaluated. These are each line's intercept and slope.
        /// </summary>
        public List<Expr> Tangent { get; } = [];

        public List<(Expr[] Heights, Expr Top)> Peaks { get; } = [];

        /// <summary>Gives the objective and then its gradient.</summary>
        public CompiledFunction Objective { get; }

        /// <summary>Gives the values among which each peak is the largest.</summary>
        public CompiledFunction Heights { get; }
    }
}
