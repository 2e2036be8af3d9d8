namespace ChubMackerel.Benchmarks;

/// <summary>Prints measurements, and whether each target is met.</summary>
internal sealed class Scoreboard
{
    public bool AllMet { get; private set; } = true;

    public static void Heading(string text) => Console.WriteLine($"\n{text}");

    public static void Show(string what, string value) => Console.WriteLine($"  {what,-62}{value,14}");

    public void Target(string what, string value, string target, bool isMet)
    {
        AllMet &= isMet;
        Console.WriteLine($"  {what,-62}{value,14}   {(isMet ? "met" : "MISSED")}: {target}");
    }
}
