namespace ChubMackerel.Formats.Output;

/// <summary>The CSV tables of a run and their columns. A table's file is made when it is first used.</summary>
/// <param name="create">Makes the file for a table of a given name.</param>
internal sealed class TableSet(Func<string, Stream> create)
{
    private const string SeriesColumns = "quantity,year,estimate,se,lower,upper,bias_corrected";

    private static readonly Dictionary<string, string> Columns = new()
    {
        ["fits"] = "converged,nll,aic,estimated_parameters,largest_gradient,hessian_positive_definite,failure,model,lambda,objective",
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
        ["lambda"] = "lambda,chosen,converged,objective,peels_used,rho_ssb,rho_biomass,rho_recruitment,rho_mean_f",
        ["bootstrap"] = "quantity,year,se,lower,median,upper",
        ["stock_recruit"] = "curve,source,used,alpha,beta,sd,autocorrelation,nll,aic,aicc,bic,values,third_parameter",
        ["reference_points"] = "kind,label,f_years,biology_years,quantity,value,values",
        ["yield_curve"] = "f,spr,ypr,ssb,recruitment,yield,values",
        ["status"] = "quantity,period,statistic,value,current_over_value,latest_over_value,values",
        ["performance"] = "measure,year,value,values",
        ["kobe"] = "year,ssb_over_ssb_msy,f_over_fmsy,values",
        ["projection"] = "policy,quantity,year,mean,median,p05,p95,values",
        ["probabilities"] = "policy,level,ssb,year,probability_above,se,catch_not_taken,values",
        ["largest_catch"] = "last_catch_year,years,level,risk_limit,catch,risk,catch_not_taken,failure,values",
        ["pooled"] = "policy,level,year,probability_above,se,weight_used,values",
        ["simulation"] =
            "estimated_with,quantity,year,median_bias,mean_bias,rmse,p05,p95,coverage,estimates,intervals,converged,replicates",
        ["parametric_bootstrap"] = "quantity,year,se,lower,median,upper",
        ["pseudo_data"] = "replicate,catch,indices,truth",
        ["closed_loop"] = "procedure,quantity,year,mean,median,p05,p95",
        ["closed_loop_measures"] = "procedure,measure,mean,se",
        ["pooled_closed_loop"] = "procedure,measure,mean,se,weight_used",
    };

    private readonly Dictionary<string, CsvTable> tables = [];

    public CsvTable this[string name] =>
        tables.TryGetValue(name, out CsvTable? table) ? table : tables[name] = Other(name, $"scenario,{Columns[name]}");

    /// <summary>A table's path in the output folder.</summary>
    public static string FileOf(string table) => $"tables/{table}.csv";

    public static bool IsKnownFile(string path) => Path.GetFileNameWithoutExtension(path) is var table && path == FileOf(table)
        && (Columns.ContainsKey(table) || table.StartsWith("pseudo_", StringComparison.Ordinal));

    /// <summary>A table with columns of its own.</summary>
    public CsvTable Other(string name, string header) => new(create(name), header.Split(','));
}
