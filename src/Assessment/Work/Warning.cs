namespace ChubMackerel.Assessment.Work;

/// <summary>Something about a fit that its reader should know, and the setting that would cure it.</summary>
/// <param name="Kind">A fixed word for programs, such as <c>boundary</c>.</param>
/// <param name="Parameter">The name of the parameter concerned, if there is one.</param>
internal sealed record Warning(string Kind, string? Parameter, string Problem, string Cure);
