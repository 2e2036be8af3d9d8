namespace ChubMackerel.Formats.Results;

/// <summary>The CSV tables of a run and their columns. A table's file is made when it is first used.</summary>
/// <param name="create">Makes the file for a table of a given name.</param>
internal sealed class TableSet(Func<string, Stream> create)
{
    private const string SeriesColumns = "quantity,year,estimate,se,lower,upper,bias_corrected";

    private static readonly Dictionary<string, string> Columns = new()
    {
        ["fits"] = "converged,nll,aic,estimated_parameters,largest_gradient,hessian_positive_definite,failure",
        ["checks"] = "check,subject,value,lowest,highest,verdict",
        ["warnings"] = "kind,parameter,problem,cure",
        ["parameters"] = "parameter,status,estimate,se,lower,upper,gradient",
        ["correlations"] = "parameter,other,correlation",
        ["series"] = SeriesColumns,
        ["at_age"] = "year,age,numbers,f",
        ["jitter"] = "start,nll",
        ["jitter_optima"] = "nll,terminal_ssb,starts,share,first_start",
        ["retrospective"] = $"last_catch_year,{SeriesColumns}",
        ["hindcasts"] = "last_catch_year,index,year,observed,predicted,last_seen",
        ["leave_one_out"] = $"left_out,{SeriesColumns}",
        ["residuals"] = "kind,source,index,year,age,residual",
        ["profiles"] = "parameter,value,nll,terminal_ssb,source,index,part",
        ["stepwise"] = "step,change,nll,aic,chosen",
    };

    private readonly Dictionary<string, CsvTable> tables = [];

    public CsvTable this[string name] =>
        tables.TryGetValue(name, out CsvTable? table) ? table : tables[name] = new CsvTable(create(name), $"scenario,{Columns[name]}");
}
