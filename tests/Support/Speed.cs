namespace ChubMackerel.Tests.Support;

/// <summary>A test or a class with <c>[Trait(Speed.Name, Speed.Slow)]</c> runs under <c>./test.sh --slow</c> only.</summary>
internal static class Speed
{
    public const string Name = "Speed", Slow = "slow";
}
