using ChubMackerel.Formats.Study;

namespace ChubMackerel.Tests.Formats;

public sealed class DeviceNameTests
{
    [Theory, InlineData("aux.csv", "_aux.csv"), InlineData("Com1.2024.csv", "_Com1.2024.csv"), InlineData("console.csv", "console.csv")]
    public void An_input_is_copied_under_a_name_that_Windows_can_hold(string name, string copy)
    {
        Repository.NeedLinux();
        using var sandbox = new Sandbox();
        File.Move(sandbox["catch.csv"], sandbox[name]);

        StudyFile study = StudyFile.Read(sandbox.Replace("\"catch.csv\"", $"\"{name}\"").Study);

        Assert.Contains($"data/{copy}", study.Files.Copies().Select(input => input.Name));
    }
}
