using System.Collections.Immutable;

namespace ChubMackerel.Tests.Studies;

/// <summary>
/// Chooses sets of options such that each option comes both with and without every other, wherever it can. The same seed gives the same
/// sets. A choice is an option's name, or "-name" for its absence.
/// </summary>
internal sealed class StudyGenerator(int seed)
{
    /// <summary>In plain fits. A study takes on no option that would bring it above this, so costly ones meet two at a time.</summary>
    private const int Budget = 100;

    /// <summary>The study's own fit, and those that try its keys.</summary>
    private const int UsualFits = 8;

    private static readonly Dictionary<string, StudyOption> ByName = StudyOptions.All.ToDictionary(option => option.Name);

    private static readonly string[] Choices = [.. ByName.Keys, .. ByName.Keys.Select(name => $"-{name}")];

    private static readonly Dictionary<string, string[]> Clashes = Choices.ToDictionary(choice => choice, ClashesOf);

    /// <summary>Roughly how many times slower an option makes every fit, and how many fits it adds.</summary>
    private static readonly Dictionary<string, int> Slowing = new()
    {
        ["vulnerable"] = 8,
        ["fleet-index"] = 8,
        ["auto-lambda"] = 12,
        ["baranov-vpa"] = 4,
        ["catch-link"] = 3,
        ["index-link"] = 2,
        ["fleets"] = 3,
        ["fleet-model"] = 2,
        ["fleet-errors"] = 3,
        ["further-curve"] = 6,
        ["fleet-sum"] = 2,
        ["shepherd"] = 2,
        ["centres"] = 2,
        ["fishery-index"] = 2,
        ["survey-composition"] = 3,
        ["composition"] = 2,
        ["heavy-tails"] = 3,
        ["biology"] = 8,
        ["modelled-m"] = 3,
        ["modelled-catch-weight"] = 2,
    };

    private static readonly Dictionary<string, int> AddedFits = new()
    {
        ["retrospective"] = 12,
        ["jitter"] = 2,
        ["leave-one-out"] = 8,
        ["one-step-ahead"] = 10,
        ["profile"] = 4,
        ["stepwise"] = 6,
        ["bootstrap"] = 5,
        ["backtest"] = 6,
        ["parametric"] = 8,
        ["self-test"] = 4,
        ["assessed"] = 18,
        ["failing"] = 18,
        ["short-cut"] = 18,
    };

    /// <summary>These make a fit slow, and far slower together.</summary>
    private static readonly string[] Costly =
    [
        "fleet-sum", "fleet-model", "fleet-errors", "fleet-index", "survey-composition", "further-curve", "heavy-tails", "composition",
        "biology", "modelled-m", "modelled-catch-weight",
    ];

    private static readonly (List<string[]> Studies, int Routine) Generated =
        new StudyGenerator(int.TryParse(Environment.GetEnvironmentVariable("CHUB_STUDY_SEED"), out int given) ? given : 1).Generate();

    private readonly Random random = new(seed);

    /// <summary>Set CHUB_STUDY_SEED to try other studies.</summary>
    public static IReadOnlyList<string[]> Studies => Generated.Studies;

    /// <summary>
    /// So many first studies have every pair of the other options, and then each costly option with as many of them as it can.
    /// </summary>
    public static int Routine => Generated.Routine;

    /// <summary>Each option with every other choice.</summary>
    public static IEnumerable<(string Option, string Choice)> AllPairs =>
        from option in ByName.Keys
        from choice in Choices
        where choice[0] == '-' || string.CompareOrdinal(option, choice) < 0
        select (option, choice);

    public static bool Holds(IReadOnlySet<string> study, string choice) =>
        choice[0] == '-' ? !study.Contains(choice[1..]) : study.Contains(choice);

    public static int SlowingOf(IEnumerable<string> study) =>
        study.Aggregate(1, (slowing, name) => slowing * Slowing.GetValueOrDefault(name, 1));

    /// <summary>A whole study that has both choices, or null if there can be none.</summary>
    public ImmutableHashSet<string> With(string option, string choice) =>
        Meeting([], [option, choice, StudyOptions.Models]).FirstOrDefault();

    private static int Cost(ImmutableHashSet<string> study) => (UsualFits + study.Sum(AddedFits.GetValueOrDefault)) * SlowingOf(study);

    private static string[] ClashesOf(string choice) => ByName.TryGetValue(choice, out StudyOption own)
        ? [$"-{choice}", .. StudyOptions.All.Where(other => Excludes(own, other) || Excludes(other, own)).Select(other => other.Name)]
        : [choice[1..]];

    private static bool Excludes(StudyOption a, StudyOption b) =>
        a.Not.Split(' ').Contains(b.Name) || (a != b && a.Settings.Any(own => b.Settings.Any(other => other.Key == own.Key)));

    /// <summary>
    /// Each study starts from a pair that has not met, and then makes the choice that brings the most new pairs, again and again.
    /// </summary>
    private (List<string[]>, int) Generate()
    {
        List<(string Option, string Choice)> waiting = [.. AllPairs];
        var studies = new List<string[]>();
        Cover(without: Costly);
        foreach (string costly in Costly) Add(Meeting(Absent(Costly.Except([costly])), [costly, StudyOptions.Models]).First());
        int routine = studies.Count;
        Cover(without: []);
        return (studies, routine);

        static ImmutableHashSet<string> Absent(IEnumerable<string> options) => [.. options.Select(name => $"-{name}")];

        void Cover(string[] without)
        {
            (string, string)[] pairs = [.. waiting];
            random.Shuffle(pairs);
            HashSet<(string, string)> unmet = [.. waiting];
            foreach ((string option, string choice) in pairs)
            {
                if (!unmet.Contains((option, choice))
                    || Meeting(Absent(without), [option, choice, StudyOptions.Models]).FirstOrDefault() is not { } start)
                {
                    continue;
                }
                Add(start);
                unmet = [.. waiting];
            }
        }

        void Add(ImmutableHashSet<string> start)
        {
            ImmutableHashSet<string> study =
                Completed(start, waiting.Concat(waiting.Select(pair => (pair.Choice, pair.Option))).ToLookup(p => p.Item1, p => p.Item2));
            studies.Add([.. ByName.Keys.Where(study.Contains)]);
            HashSet<string> holding = [.. Choices.Where(choice => Holds(study, choice))];
            waiting.RemoveAll(pair => holding.Contains(pair.Option) && holding.Contains(pair.Choice));
        }
    }

    /// <param name="unmet">For each choice, those that it has yet to meet.</param>
    private ImmutableHashSet<string> Completed(ImmutableHashSet<string> start, ILookup<string, string> unmet)
    {
        Dictionary<string, double> gains = Choices.ToDictionary(choice => choice, _ => random.NextDouble());
        ImmutableHashSet<string> chosen = [];
        for (Adopt(start); gains.Count > 0 && gains.MaxBy(gain => gain.Value) is { Value: > 1, Key: var best }; gains.Remove(best))
        {
            if (Meeting(chosen, [best]).FirstOrDefault() is { } more && Cost(more) <= Math.Max(Budget, Cost(chosen))) Adopt(more);
        }

        return chosen;

        void Adopt(ImmutableHashSet<string> more)
        {
            foreach (string partner in more.Except(chosen).SelectMany(choice => unmet[choice]).Where(gains.ContainsKey)) gains[partner]++;
            chosen = more;
        }
    }

    /// <summary>Every way to meet some needs, given the choices so far.</summary>
    private IEnumerable<ImmutableHashSet<string>> Meeting(ImmutableHashSet<string> chosen, string[] needs)
    {
        if (needs is not [var need, .. var rest]) return [chosen];
        string[] either = need.Split('|');
        return either.Any(chosen.Contains)
            ? Meeting(chosen, rest)
            : either.Where(choice => !Clashes[choice].Any(chosen.Contains)).OrderBy(_ => random.Next())
                .SelectMany(choice => Meeting(chosen.Add(choice), [.. rest, .. NeedsOf(choice)]));

        static string[] NeedsOf(string choice) =>
            ByName.GetValueOrDefault(choice)?.Needs.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
    }
}
