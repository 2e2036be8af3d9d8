namespace ChubMackerel.Grains.Abstractions;

/// <summary>The cluster will not do what was asked. The message is for the user, and trying again will not help.</summary>
[GenerateSerializer, Alias("refused")]
internal sealed class RefusedException(string message) : Exception(message);
