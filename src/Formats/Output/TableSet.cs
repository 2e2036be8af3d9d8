using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>The CSV tables of a run and their columns. A table's file is made when it is first used.</summary>
/// <param name="create">Makes the file for a table of a given name.</param>
internal sealed class TableSet(Func<string, Stream> create)
{
    private const string ProbabilityColumns = "policy,level,ssb,year,probability_above,se,catch_not_taken,values";

    private static readonly Dictionary<string, string> Columns = new()
    {
        ["fits"] = "converged,nll,aic,estimated_parameters,largest_gradient,hessian_positive_definite,failure,model,lambda,objective",
        ["checks"] = Of<CheckLine>(),
        ["warnings"] = Of<Warning>(),
        ["parameters"] = $"parameter,{Of<ParameterEstimate>()}",
        ["correlations"] = "parameter,other,correlation",
        ["series"] = $"quantity,year,{Of<Series>()}",
        ["at_age"] = "year,age,numbers,f",
        ["fleet_series"] = $"fleet,quantity,year,{Of<Series>()}",
        ["fleet_at_age"] = "fleet,year,age,f,catch,predicted_catch",
        ["biology"] = "table,year,age,estimate",
        ["fleet_residuals"] = "kind,source,fleet,year,age,residual",
        ["tag_residuals"] = "release_year,recapture_year,year_class,scanned,released,found,type,residual",
        ["fleet_projection"] = $"policy,fleet,year,{Of<Fan>()},values",
        ["fleet_simulation"] = $"estimated_with,fleet,quantity,year,{Of<Accuracy<double>>()},converged,replicates",
        ["forecast"] = $"option,quantity,fleet,year,{Of<Band>()}",
        ["forecast_options"] = Of<ForecastRow>(),
        ["jitter"] = "start,nll",
        ["jitter_optima"] = Of<JitterOptimum>(),
        ["retrospective"] = $"last_catch_year,quantity,year,{Of<Series>()}",
        ["hindcasts"] = $"last_catch_year,index,{Of<IndexForecast>()}",
        ["leave_one_out"] = $"left_out,quantity,year,{Of<Series>()}",
        ["residuals"] = "kind,source,index,year,age,residual",
        ["profiles"] = "parameter,value,nll,terminal_ssb,source,index,part",
        ["stepwise"] = Of<Candidate>(),
        ["lambda"] = "lambda,chosen,converged,objective,peels_used,rho_ssb,rho_biomass,rho_recruitment,rho_mean_f",
        ["bootstrap"] = $"quantity,year,{Of<Percentiles<double>>()}",
        ["stock_recruit"] = $"curve,source,used,{Of<CurveFit>()},values,third_parameter",
        ["reference_points"] = "kind,label,f_years,biology_years,quantity,value,values",
        ["yield_curve"] = $"{Of<YieldCurve>()},values",
        ["status"] = "quantity,period,statistic,value,current_over_value,latest_over_value,values",
        ["performance"] = $"{Of<PerformanceMeasure>()},values",
        ["kobe"] = "year,ssb_over_ssb_msy,f_over_fmsy,values",
        ["projection"] = $"policy,quantity,year,{Of<Fan>()},values",
        ["probabilities"] = ProbabilityColumns,
        ["full_probabilities"] = ProbabilityColumns,
        ["catch_options"] = $"{Of<CatchOption>()},values",
        ["reference_point_intervals"] = $"quantity,{Of<PointInterval>()}",
        ["backtest"] = $"uncertainty,{Of<SkillAhead>()}",
        ["backtest_forecasts"] = $"uncertainty,last_catch_year,{Of<PastForecast>()}",
        ["largest_catch"] = "last_catch_year,years,level,risk_limit,catch,risk,catch_not_taken,failure,values",
        ["pooled"] = "policy,level,year,probability_above,se,weight_used,values",
        ["simulation"] = $"estimated_with,quantity,year,{Of<Accuracy<double>>()},converged,replicates",
        ["parametric_bootstrap"] = $"quantity,year,{Of<Percentiles<double>>()}",
        ["pseudo_data"] = "replicate,catch,indices,truth",
        ["closed_loop"] = $"procedure,quantity,year,{Of<Fan>()}",
        ["closed_loop_measures"] = $"procedure,measure,{Of<Score>()}",
        ["closed_loop_periods"] = $"procedure,period,years,fleet,level,measure,{Of<Score>()}",
        ["closed_loop_paths"] = "procedure,replicate,year,ssb,catch,mean_f,recruitment,advice,expected_ssb",
        ["closed_loop_grid"] = $"procedure,cell,over,{Of<Performance<double>>()},safe,on_front,best",
        ["closed_loop_cells"] = "procedure,cell,parameter,value",
        ["closed_loop_tuning"] = $"procedure,confirmation,values,seed,{Of<Performance<double>>()},risk_limit",
        ["fleet_closed_loop"] = $"procedure,fleet,year,{Of<Fan>()}",
        ["fleet_closed_loop_paths"] = "procedure,replicate,year,fleet,catch",
        ["pooled_closed_loop_periods"] = $"procedure,period,level,measure,{Of<PooledScore>()}",
        ["pooled_closed_loop"] = $"procedure,measure,{Of<PooledScore>()}",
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

    private static string Of<T>() => Of(typeof(T));

    /// <summary>The fields that a record always has.</summary>
    private static string Of(Type record) =>
        string.Join(',', Field.Of(record).Where(field => !field.IsOptional).Select(field => field.IsInline ? Of(field.Type) : field.Name));
}
