namespace ChubMackerel.Assessment.Projections;

/// <summary>A number, or a multiple of a quantity that the assessment gives, such as Fmsy.</summary>
internal sealed record Amount(double Times, string? Of = null)
{
    public const string LatestSsb = "latest_ssb", LatestCatch = "latest_catch", LowestSsb = "lowest_ssb", MedianSsb = "median_ssb";
    public const string SsbMsy = "ssb_msy", Ssb0 = "ssb0", Msy = "msy", FMsy = "fmsy", F01 = "f01", FMed = "fmed", FMax = "fmax";
    public const string StochasticFMsy = "stochastic_fmsy", StochasticSsbMsy = "stochastic_ssb_msy", StochasticMsy = "stochastic_msy";

    /// <summary>The last catch in weight as the data give it. <see cref="LatestCatch"/> is the model's prediction of it.</summary>
    public const string ReportedCatch = "reported_catch";

    /// <summary>The SSB that a replicate would have in a year if there had never been any fishing.</summary>
    public const string DynamicSsb0 = "dynamic_ssb0";

    /// <summary>Each of these is followed by a %SPR.</summary>
    public const string FSprPrefix = "f_spr.", SsbSprPrefix = "ssb_spr.";

    public static string FSpr(double percent) => $"{FSprPrefix}{percent}";

    public static string SsbSpr(double percent) => $"{SsbSprPrefix}{percent}";

    /// <summary>The quantities that some amounts name, each once.</summary>
    public static string[] NamesIn(IEnumerable<Amount> amounts) => [.. amounts.Select(amount => amount.Of).OfType<string>().Distinct()];

    /// <summary>NaN if the quantity does not exist.</summary>
    public double In(IReadOnlyDictionary<string, double> marks) => Of is null ? Times : Times * marks.GetValueOrDefault(Of, double.NaN);

    public override string ToString() => Of is null ? $"{Times}" : Times == 1 ? Of : $"{Times} * {Of}";
}

/// <summary>What is done from a year until the next step: a catch in weight, or else a multiple of current F.</summary>
internal sealed record PolicyStep(int Year, bool IsCatch, Amount Amount);

/// <summary>
/// A harvest control rule. The policy's F is scaled by (SSB − limit)/(target − limit), kept between 0 and 1, once in every interval.
/// </summary>
/// <param name="MaxChange">The most by which the catch may differ from last year's, as a share of it.</param>
internal sealed record ControlRule(Amount Limit, Amount Target, int Interval, double? MaxChange);

/// <summary>How a stock is to be fished. Years before the first step have current F.</summary>
/// <param name="FleetShare">If given, the policy binds a fleet with this share of current F at age, and the rest keep theirs.</param>
internal sealed record Policy(PolicyStep[] Steps, ControlRule? Rule = null, double[]? FleetShare = null)
{
    /// <summary>Whether its one step stands for the outlook's forecast: the F, or the catch, of each fleet in each season.</summary>
    public bool Replays { get; init; }

    public static Policy Replaying(int from, bool byCatch) => new([new(from, byCatch, new(1))]) { Replays = true };

    public static Policy ConstantF(int from, double multiple) => new([new(from, IsCatch: false, new(multiple))]);

    public static Policy ConstantCatch(int from, double weight) => new([new(from, IsCatch: true, new(weight))]);

    public IEnumerable<Amount> Amounts() => Steps.Select(step => step.Amount).Concat(Rule is null ? [] : [Rule.Limit, Rule.Target]);

    /// <summary>Why the policy cannot be run with these reference points, or null.</summary>
    public string? Obstacle(IReadOnlyDictionary<string, double> marks) =>
        Amounts().FirstOrDefault(amount => !double.IsFinite(amount.In(marks))) is { } missing ? $"{missing.Of} does not exist for this fit."
        : Rule is not null && Rule.Limit.In(marks) > Rule.Target.In(marks)
            ? $"Its limit, {Rule.Limit.In(marks):g6}, is above its target, {Rule.Target.In(marks):g6}."
            : null;
}
