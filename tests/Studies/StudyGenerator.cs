using System.Collections.Immutable;

namespace ChubMackerel.Tests.Studies;

/// <summary>Chooses sets of options such that every two that can meet do so in some set. The same seed gives the same sets.</summary>
internal sealed class StudyGenerator(int seed)
{
    /// <summary>In plain fits. A study takes on no option that would bring it above this, so costly ones meet two at a time.</summary>
    private const int Budget = 100;

    private static readonly Dictionary<string, StudyOption> ByName = StudyOptions.All.ToDictionary(option => option.Name);

    private static readonly HashSet<(string, string)> Clashes =
        [.. from a in StudyOptions.All from b in StudyOptions.All where Excludes(a, b) || Excludes(b, a) select (a.Name, b.Name)];

    /// <summary>Roughly how many times slower an option makes every fit, and how many fits it adds.</summary>
    private static readonly Dictionary<string, int> Slowing =
        new() { ["vulnerable"] = 8, ["auto-lambda"] = 12, ["baranov-vpa"] = 4, ["catch-link"] = 3, ["index-link"] = 2 };

    private static readonly Dictionary<string, int> AddedFits = new()
    {
        ["retrospective"] = 12,
        ["jitter"] = 2,
        ["leave-one-out"] = 8,
        ["one-step-ahead"] = 10,
        ["profile"] = 4,
        ["stepwise"] = 6,
        ["bootstrap"] = 5,
        ["parametric"] = 8,
        ["self-test"] = 4,
        ["assessed"] = 18,
        ["failing"] = 18,
    };

    private readonly Random random = new(seed);

    /// <summary>Set CHUB_STUDY_SEED to try other studies.</summary>
    public static IReadOnlyList<string[]> Studies { get; } =
        new StudyGenerator(int.TryParse(Environment.GetEnvironmentVariable("CHUB_STUDY_SEED"), out int given) ? given : 1).Generate();

    public static IEnumerable<(string A, string B)> PairsOf(IEnumerable<string> names) =>
        from a in names from b in names where string.CompareOrdinal(a, b) < 0 select (a, b);

    /// <summary>A whole study that has both options, or null if there can be none.</summary>
    public ImmutableHashSet<string> With(string a, string b) => Meeting([], [a, b, StudyOptions.Models]).FirstOrDefault();

    private static int Cost(ImmutableHashSet<string> study) =>
        study.Aggregate(1 + study.Sum(AddedFits.GetValueOrDefault), (cost, name) => cost * Slowing.GetValueOrDefault(name, 1));

    private static bool Excludes(StudyOption a, StudyOption b) =>
        a.Not.Split(' ').Contains(b.Name) || (a != b && a.Settings.Any(own => b.Settings.Any(other => other.Key == own.Key)));

    /// <summary>Each study starts from a pair that has not met, and takes on every option that brings a new pair, the most first.</summary>
    private List<string[]> Generate()
    {
        List<(string A, string B)> waiting = [.. PairsOf(ByName.Keys).Where(pair => With(pair.A, pair.B) is not null)];
        var studies = new List<string[]>();
        while (waiting.Count > 0)
        {
            (string a, string b) = waiting[random.Next(waiting.Count)];
            HashSet<(string, string)> unmet = [.. waiting, .. waiting.Select(pair => (pair.B, pair.A))];
            ImmutableHashSet<string> chosen = With(a, b);
            List<string> candidates = [.. ByName.Keys.OrderBy(_ => random.Next())];
            while (candidates.MaxBy(Gain) is { } next && Gain(next) > 0)
            {
                candidates.Remove(next);
                if (Meeting(chosen, [next]).FirstOrDefault() is { } more && Cost(more) <= Math.Max(Budget, Cost(chosen))) chosen = more;
            }

            studies.Add([.. ByName.Keys.Where(chosen.Contains)]);
            waiting.RemoveAll(pair => chosen.Contains(pair.A) && chosen.Contains(pair.B));

            int Gain(string name) => chosen.Count(other => unmet.Contains((name, other)));
        }

        return studies;
    }

    /// <summary>Every way to meet some needs, given the options so far.</summary>
    private IEnumerable<ImmutableHashSet<string>> Meeting(ImmutableHashSet<string> chosen, string[] needs)
    {
        if (needs is not [var need, .. var rest]) return [chosen];
        string[] choices = need.Split('|');
        return choices.Any(chosen.Contains)
            ? Meeting(chosen, rest)
            : choices.Where(name => !chosen.Any(other => Clashes.Contains((name, other)))).OrderBy(_ => random.Next())
                .SelectMany(name => Meeting(chosen.Add(name), [.. rest, .. ByName[name].Needs.Split(' ', StringSplitOptions.RemoveEmptyEntries)]));
    }
}
