namespace ChubMackerel.Tests.Client;

public class ReferenceCaseTests
{
    private static readonly string[] Names =
    [
        "sam-2024", "sam-2020", "sam-options", "sam-diagnostics", "sam-advice", "vpa-ridge", "vpa-vulnerable", "vpa-retrospective",
        "vpa-lambda", "ices-nscod", "ices-nsher", "ices-neamack", "ices-bluefin", "ss3-simple-small", "ss3-albacore-indian",
        "ss3-hake-iberian",
    ];

    public static TheoryData<string> Cases => [.. Names];

    /// <summary>Wine is slow, so it runs one case of each kind unless CHUB_EVERY_CASE is set.</summary>
    public static TheoryData<string> WindowsCases => Environment.GetEnvironmentVariable("CHUB_EVERY_CASE") is null
        ? ["sam-2024", "vpa-ridge", "ices-nscod", "ss3-simple-small"]
        : Cases;

    /// <summary>Where there is an archive for Linux, that is what runs.</summary>
    [Theory, MemberData(nameof(Cases))]
    public async Task The_reference_case_matches(string name) =>
        await CheckAsync(Repository.HasInstalls ? (await Unpacked.ForAsync(Unpacked.Linux)).Chub : Child.ChubPath, name);

    [Theory, MemberData(nameof(WindowsCases)), Trait(Speed.Name, Speed.Slow)]
    public async Task The_reference_case_matches_with_the_archive_for_Windows(string name) =>
        await CheckAsync((await Unpacked.ForAsync(Unpacked.Windows)).Chub, name);

    private static async Task CheckAsync(string chub, string name)
    {
        Finished check = await Child.RunAsync(
            Repository.Program("python3"), [Repository.Shared("cases/check.py"), chub, Repository.Shared($"cases/{name}.toml")]);

        Assert.True(check.Status == 0, check.Output + check.Error);
        Assert.Contains("1 of 1 cases match", check.Output);
    }
}
