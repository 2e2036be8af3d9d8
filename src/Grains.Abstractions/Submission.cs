using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>What a silo accepts. It does not rely on the client having checked.</summary>
internal static class Submission
{
    public const int MostScenariosInPart = 32;
    public const int LargestMessage = 48 << 20;
    public const long LargestStudy = 4L << 30;

    public static void CheckHeader(string id, StudyHeader header, int inputBytes, string engine)
    {
        if (header.Engine != engine) throw OtherEngine(header.Engine, engine);
        CheckId(id);
        if (header.Scenarios is < 1 or > Limits.Scenarios)
        {
            throw new RefusedException($"A study must have 1 to {Limits.Scenarios:N0} scenarios.");
        }

        if (header.Name?.Length is not <= Limits.NameLength || header.Digest?.Length is not <= 128)
        {
            throw new RefusedException("The study's name or digest is too long.");
        }

        if (inputBytes > LargestMessage)
        {
            throw new RefusedException($"The study's files come to more than {LargestMessage >> 20} MB. Split the study.");
        }
    }

    public static void CheckId(string id)
    {
        if (!GrainKeys.IsStudyId(id)) throw new RefusedException($"A study's id must be {GrainKeys.IdRule}.");
    }

    public static Scenario[] CheckPart(byte[] encoded)
    {
        if (encoded.Length > LargestMessage) throw new RefusedException($"A scenario's data come to more than {LargestMessage >> 20} MB.");
        Scenario[] scenarios;
        try
        {
            scenarios = Codec.Decode<Scenario[]>(encoded);
        }
        catch (InvalidDataException damage)
        {
            throw new RefusedException(damage.Message);
        }

        if (scenarios.Length is < 1 or > MostScenariosInPart)
        {
            throw new RefusedException($"A part must have 1 to {MostScenariosInPart} scenarios.");
        }

        return scenarios.Select(ScenarioCheck.Problem).FirstOrDefault(problem => problem is not null) is { } first
            ? throw new RefusedException($"The silo refused a scenario: {first}.")
            : scenarios;
    }

    public static RefusedException OtherEngine(string client, string silos) =>
        new($"The silos run engine {silos}, but this chub has engine {client}. Install the same release on the client and on every silo.");
}
