namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// Where each state lies. A year has log N at each age, then the log F states of each fleet, then the errors of missing observations,
/// and then each table of modelled biology by age.
/// </summary>
internal readonly record struct StateLayout(int Ages, int FStates, int MissingErrors, int Tables)
{
    public int PerYear => OfBiology(Tables, age: 0);

    public static int OfNumbers(int age) => age;

    public int OfF(int fState) => Ages + fState;

    public int OfMissingError(int number) => Ages + FStates + number;

    public int OfBiology(int table, int age) => Ages + FStates + MissingErrors + table * Ages + age;

    /// <summary>The place of one of a year's states among those of all years.</summary>
    public int In(int year, int state) => year * PerYear + state;
}
