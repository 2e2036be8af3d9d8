namespace ChubMackerel.Assessment.Sam;

/// <summary>Where each state lies. A year has log N at each age, then the log F states, then the errors of missing observations.</summary>
internal readonly record struct StateLayout(int Ages, int FStates, int MissingErrors)
{
    public int PerYear => Ages + FStates + MissingErrors;

    public static int OfNumbers(int age) => age;

    public int OfF(int fState) => Ages + fState;

    public int OfMissingError(int number) => Ages + FStates + number;

    /// <summary>The place of one of a year's states among those of all years.</summary>
    public int In(int year, int state) => year * PerYear + state;
}
