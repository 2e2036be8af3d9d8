using System.Globalization;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a number, a reference point's name, or a multiple of one, as in "0.8 * fmsy".</summary>
internal sealed class AmountReader(AdviceSettings advice, SynthesisRun? imported)
{
    /// <summary>The study's own, and any others that a policy names.</summary>
    private readonly List<double> sprTargets = [.. advice.Reference.SprTargets], percentiles = [.. advice.Reference.SsbPercentiles];

    /// <summary>Some settings, with all that the amounts so far have named.</summary>
    public AdviceSettings AddedTo(AdviceSettings settings) =>
        settings with { Reference = settings.Reference with { SprTargets = [.. sprTargets], SsbPercentiles = [.. percentiles] } };

    public Amount F(TomlValue value) => Read(value, PolicyKeys.OfF);

    public Amount Catch(TomlValue value) => Read(value, PolicyKeys.OfCatch);

    public Amount Ssb(TomlValue value) => Read(value, PolicyKeys.OfSsb);

    private static double NumberOf(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    public Amount Read(TomlValue value, Form.AmountForm form)
    {
        string[] names = form.Names;
        string cure = $"Give a number without quotes, or a name or its multiple, as in \"0.8 * {names[0]}\".";
        if (!value.IsText) return new Amount(value.NumberIn(0, form.Most, cure));
        string[] parts = value.Text.Split('*', StringSplitOptions.TrimEntries);
        double times = parts.Length == 1 ? 1 : parts.Length == 2 ? NumberOf(parts[0]) : double.NaN;
        string name = parts[^1];
        if (!Form.AmountForm.Multiples.Holds(times))
        {
            throw value.MustBe($"a name, or a number {Form.AmountForm.Multiples} times a name", cure);
        }

        string prefix = name[..(name.IndexOf('.') + 1)];
        bool isOfHistory = prefix == Amount.SsbPercentilePrefix;
        Bounds allowed = isOfHistory ? new(0, 100) : PointKeys.SprTargets.Bounds;
        if (names.Contains($"{prefix}40"))
        {
            double percent = NumberOf(name[prefix.Length..]) + 0.0;
            if (!allowed.Holds(percent)) throw value.MustBe($"{prefix} followed by a percentage {allowed}", $"Write it as \"{prefix}25\".");
            List<double> named = isOfHistory ? percentiles : sprTargets;
            if (!named.Contains(percent)) named.Add(percent);
            return named.Count <= Limits.SprTargets
                ? new Amount(times, $"{prefix}{percent}")
                : throw value.Error($"there are too many {(isOfHistory ? "percentiles" : "SPR targets")}.", "Name fewer.");
        }

        if (!names.Contains(name))
        {
            throw value.Error($"{value.Key} cannot name \"{Words.Shorten(name)}\".", $"{Words.Suggest(name, names)} {cure}");
        }

        if (name == Amount.DynamicSsb0 && imported?.Unfished is null)
        {
            throw value.Error($"{name} needs a Stock Synthesis report that has its Dynamic_Bzero section.", "Name ssb0 instead.");
        }

        if (name == Amount.ReportedCatch && imported is not null)
        {
            throw value.Error($"{name} is not read from a Stock Synthesis report.", "Name latest_catch, its dead catch, or give a number.");
        }

        return name is not (Amount.StochasticFMsy or Amount.StochasticMsy or Amount.StochasticSsbMsy) || advice.StochasticMsyReplicates > 0
            ? new Amount(times, name)
            : throw value.Error(
                $"{value.Key} names {name}, which the study does not compute.", "Set reference_points.stochastic_msy = true.");
    }
}
