namespace ChubMackerel.Tests.Support;

/// <summary>A test or a class with <c>[Trait(Speed.Name, Speed.Slow)]</c> runs under <c>./test.sh --slow</c> only.</summary>
/// <remarks>A soak runs only when it is asked for, with <c>./test.sh --filter-trait Speed=soak</c>.</remarks>
internal static class Speed
{
    public const string Name = "Speed", Slow = "slow", Soak = "soak";
}
