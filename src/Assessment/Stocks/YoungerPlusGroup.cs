namespace ChubMackerel.Assessment.Stocks;

/// <summary>Some calendar years, and the true age of their plus group.</summary>
internal readonly record struct YoungerPlusGroup(Interval Years, int Age)
{
    public static int AgeIn(YoungerPlusGroup[] groups, int year, int otherwise)
    {
        foreach (YoungerPlusGroup group in groups)
        {
            if (group.Years.Contains(year)) return group.Age;
        }

        return otherwise;
    }
}
