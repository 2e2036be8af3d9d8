namespace ChubMackerel.Formats.Text;

/// <summary>A place in a user's file. Lines and columns count from 1; 0 means that there is none.</summary>
internal readonly record struct Place(string File, int Line = 0, int Column = 0)
{
    public override string ToString() => File + (Line > 0 ? $", line {Line}" : "") + (Column > 0 ? $", column {Column}" : "");
}

/// <summary>Bad input: where it is, what is wrong and how to cure it.</summary>
internal sealed class InputException(Place place, string problem, string cure)
    : Exception($"{place}: {problem}{Environment.NewLine}  {cure}")
{
    public Place Place => place;

    public string Problem => problem;

    public string Cure => cure;
}
