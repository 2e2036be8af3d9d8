namespace ChubMackerel.Tests.Client;

public class ReferenceCaseTests
{
    [
        Theory, InlineData("sam-2024"), InlineData("sam-2020"), InlineData("sam-options"), InlineData("sam-diagnostics"),
        InlineData("sam-advice"),
    ]
    [InlineData("vpa-ridge"), InlineData("vpa-vulnerable"), InlineData("vpa-retrospective"), InlineData("vpa-lambda")]
    [InlineData("ices-nscod"), InlineData("ices-nsher"), InlineData("ices-neamack"), InlineData("ices-bluefin")]
    [InlineData("ss3-simple-small"), InlineData("ss3-albacore-indian"), InlineData("ss3-hake-iberian")]
    public async Task The_reference_case_matches(string name)
    {
        Finished check = await Child.RunAsync(
            Repository.Program("python3"), [Repository.Shared("cases/check.py"), Child.ChubPath, Repository.Shared($"cases/{name}.toml")]);

        Assert.True(check.Status == 0, check.Output + check.Error);
        Assert.Contains("1 of 1 cases match", check.Output);
    }
}
