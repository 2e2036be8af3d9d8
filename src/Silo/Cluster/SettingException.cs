namespace ChubMackerel.Silo.Cluster;

/// <summary>An option, a secret or a certificate that cannot be used, and how to cure that.</summary>
internal sealed class SettingException(string problem, string cure) : Exception($"{problem}{Environment.NewLine}  {cure}");
