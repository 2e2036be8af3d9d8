using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>What the cells of a column hold. Any of them may be blank.</summary>
internal enum ColumnType
{
    Number,
    Integer,
    Flag,
    Text,
}

/// <summary>The CSV tables of a run and their columns. A table's file is made when it is first used.</summary>
/// <param name="create">Makes the file for a table of a given name.</param>
internal sealed class TableSet(Func<string, Stream> create)
{
    /// <summary>The table that gives the type of each column of the others.</summary>
    public const string OfColumns = "columns";

    private const string Year = "year:integer", YearAndAge = $"{Year},age:integer", QuantityAndYear = $"quantity:text,{Year}";
    private const string Peel = "last_catch_year:integer", Values = "values:text", Refits = "converged:integer,replicates:integer";
    private const string ProbabilityColumns = $"policy:text,level:text,ssb,{Year},probability_above,se,catch_not_taken,{Values}";

    /// <summary>The columns after the scenario's. One that states no type is a number. A new one goes at the end.</summary>
    private static readonly Dictionary<string, string> Columns = new()
    {
        ["fits"] = "converged:flag,nll,aic,estimated_parameters:integer,largest_gradient,hessian_positive_definite:flag,failure:text,"
            + $"model:text,lambda,objective,{Peel},plus_group:flag,numbers_unit:text,weight_unit:text,biomass_unit:text",
        ["checks"] = Of<CheckLine>(),
        ["warnings"] = Of<Warning>(),
        ["parameters"] = $"parameter:text,{Of<ParameterEstimate>()}",
        ["correlations"] = "parameter:text,other:text,correlation",
        ["series"] = $"{QuantityAndYear},{Of<Series>()}",
        ["at_age"] = $"{YearAndAge},numbers,f,process_n,process_f",
        ["data_at_age"] = $"{YearAndAge},catch,predicted_catch,weight,maturity,natural_mortality,catch_weight,f_before_spawning,"
            + "m_before_spawning",
        ["catch_in_weight"] = $"fleet:text,{Year},catch",
        ["index_fit"] = $"index:text,survey:text,measures:text,ages:text,{Year},observed,cv,predicted,abundance",
        ["index_lines"] = "index:text,power,abundance,predicted",
        ["fleet_series"] = $"fleet:text,{QuantityAndYear},{Of<Series>()}",
        ["fleet_at_age"] = $"fleet:text,{YearAndAge},f,catch,predicted_catch,catch_weight",
        ["biology"] = $"table:text,{YearAndAge},estimate",
        ["fleet_residuals"] = $"kind:text,source:text,fleet:text,{YearAndAge},residual",
        ["tag_residuals"] = "release_year:integer,recapture_year:integer,year_class:integer,scanned,released,found,type:integer,residual",
        ["fleet_projection"] = $"policy:text,fleet:text,{Year},{Of<Fan>()},{Values}",
        ["fleet_simulation"] = $"estimated_with:text,fleet:text,{QuantityAndYear},{Of<Accuracy<double>>()},{Refits}",
        ["forecast"] = $"option:text,quantity:text,fleet:text,{Year},{Of<Band>()}",
        ["forecast_options"] = Of<ForecastRow>(),
        ["jitter"] = "start:integer,nll",
        ["jitter_starts"] = "start:integer,parameter:text,value",
        ["jitter_optima"] = Of<JitterOptimum>(),
        ["retrospective"] = $"{Peel},{QuantityAndYear},{Of<Series>()}",
        ["peels"] = $"{Peel},rho_year:integer,converged:flag,nll,failure:text",
        ["peel_forecasts"] = $"{Peel},{QuantityAndYear},forecast",
        ["rho"] = "quantity:text,mohn_rho,forecast_rho,peels_used:integer,convention:text",
        ["rho_at_age"] = $"age:integer,{Of<RhoAtAge>()}",
        ["past_assessments"] = $"assessment:text,{QuantityAndYear},value",
        ["hindcasts"] = $"{Peel},index:text,{Of<IndexForecast>()},mase",
        ["leave_one_out"] = $"left_out:text,{QuantityAndYear},{Of<Series>()}",
        ["residuals"] = $"kind:text,source:text,index:text,{YearAndAge},residual",
        ["residual_tests"] = $"source:text,index:text,{Of<ResidualTests>()}",
        ["profiles"] = "parameter:text,value,nll,terminal_ssb,source:text,index:text,part",
        ["stepwise"] = Of<Candidate>(),
        ["lambda"] = "lambda,chosen:flag,converged:flag,objective,peels_used:integer,rho_ssb,rho_biomass,rho_recruitment,rho_mean_f,"
            + "peels:integer",
        ["bootstrap"] = $"{QuantityAndYear},{Of<Percentiles<double>>()}",
        ["stock_recruit"] = $"curve:text,source:text,used:flag,{Of<CurveFit>()},{Values},third_parameter",
        ["stock_recruit_points"] = $"{Year},ssb,recruits,residual,{Values}",
        ["stock_recruit_lines"] = $"line:text,curve:text,ssb,recruits,{Values}",
        ["reference_points"] = $"kind:text,label:text,f_years:text,biology_years:text,quantity:text,value,{Values}",
        ["yield_curve"] = $"{Of<YieldCurve>()},{Values}",
        ["status"] = $"quantity:text,period:text,statistic:text,value,current_over_value,latest_over_value,{Values}",
        ["performance"] = $"{Of<PerformanceMeasure>()},{Values}",
        ["kobe"] = $"{Year},ssb_over_ssb_msy,f_over_fmsy,{Values}",
        ["projection"] = $"policy:text,{QuantityAndYear},{Of<Fan>()},{Values}",
        ["probabilities"] = ProbabilityColumns,
        ["full_probabilities"] = ProbabilityColumns,
        ["catch_options"] = $"{Of<CatchOption>()},{Values}",
        ["reference_point_intervals"] = $"quantity:text,{Of<PointInterval>()}",
        ["backtest"] = $"uncertainty:text,{Of<SkillAhead>()}",
        ["backtest_forecasts"] = $"uncertainty:text,{Peel},{Of<PastForecast>()},latest_ssb",
        ["largest_catch"] = $"{Peel},years:text,level,risk_limit,catch,risk,catch_not_taken,failure:text,{Values}",
        ["stock_recruit_regimes"] = $"regime:text,{Of<Regime>()},{Values}",
        ["abc"] = $"{Of<AbcLine>()},{Values}",
        ["abc_points"] = $"point:text,{Of<YieldPoint>()},{Values}",
        ["abc_by_beta"] = $"beta,{Year},{Of<BetaRow>()},{Values}",
        ["pooled"] = $"policy:text,level:text,{Year},probability_above,se,weight_used,{Values}",
        ["simulation"] = $"estimated_with:text,{QuantityAndYear},{Of<Accuracy<double>>()},{Refits}",
        ["parametric_bootstrap"] = $"{QuantityAndYear},{Of<Percentiles<double>>()}",
        ["pseudo_data"] = "replicate:integer,catch:text,indices:text,truth:text",
        ["closed_loop"] = $"procedure:text,{QuantityAndYear},{Of<Fan>()}",
        ["closed_loop_levels"] = "level:text,ssb",
        ["closed_loop_measures"] = $"procedure:text,measure:text,{Of<Score>()}",
        ["closed_loop_periods"] = $"procedure:text,period:text,years:text,fleet:text,level:text,measure:text,{Of<Score>()}",
        ["closed_loop_paths"] = $"procedure:text,replicate:integer,{Year},ssb,catch,mean_f,recruitment,advice,expected_ssb",
        ["closed_loop_grid"] = $"procedure:text,cell:integer,over:text,{Of<Performance<double>>()},safe:flag,on_front:flag,best:flag,"
            + "risk_limit",
        ["closed_loop_cells"] = "procedure:text,cell:integer,parameter:text,value:text",
        ["closed_loop_tuning"] = $"procedure:text,confirmation:integer,values:text,seed,{Of<Performance<double>>()},risk_limit",
        ["fleet_closed_loop"] = $"procedure:text,fleet:text,{Year},{Of<Fan>()}",
        ["fleet_closed_loop_paths"] = $"procedure:text,replicate:integer,{Year},fleet:text,catch",
        ["pooled_closed_loop_periods"] = $"procedure:text,period:text,level:text,measure:text,{Of<PooledScore>()}",
        ["pooled_closed_loop"] = $"procedure:text,measure:text,{Of<PooledScore>()}",
    };

    private readonly OrderedDictionary<string, CsvTable> tables = [];

    public CsvTable this[string name] => tables.TryGetValue(name, out CsvTable? table)
        ? table
        : tables[name] = new(create(name), [.. ColumnsOf(name).Select(column => column.Name)]);

    /// <summary>A table's path in the output folder.</summary>
    public static string FileOf(string table) => $"tables/{table}.csv";

    public static bool IsKnownFile(string path) => Path.GetFileNameWithoutExtension(path) is var table && path == FileOf(table)
        && (Columns.ContainsKey(table) || table == OfColumns || table.StartsWith("pseudo_", StringComparison.Ordinal));

    public static bool HasColumns(string table) => Columns.ContainsKey(table);

    public static (string Name, ColumnType Type)[] ColumnsOf(string table) =>
    [
        .. from column in $"scenario:text,{Columns[table]}".Split(',')
           let parts = column.Split(':')
           select (parts[0], parts is [_, var type] ? Enum.Parse<ColumnType>(type, ignoreCase: true) : ColumnType.Number),
    ];

    /// <summary>A table with columns of its own.</summary>
    public CsvTable Other(string name, string header) => new(create(name), header.Split(','));

    /// <summary>Describes the tables that were used, so that no reader has to guess a type.</summary>
    public void Finish()
    {
        CsvTable described = Other(OfColumns, "table,column,type");
        foreach (string table in tables.Keys)
        {
            foreach ((string column, ColumnType type) in ColumnsOf(table)) described.Add(table, column, Field.KeyOf(type));
        }
    }

    private static string Of<T>() => Of(typeof(T));

    /// <summary>The fields that a record always has.</summary>
    private static string Of(Type record) => string.Join(
        ',',
        Field.Of(record).Where(field => !field.IsOptional)
            .Select(field => field.IsInline ? Of(field.Type) : $"{field.Name}:{TypeOf(field)}"));

    /// <summary>A record keeps a year as a double where it may be undefined.</summary>
    private static ColumnType TypeOf(Field field) =>
        field.Type == typeof(string) ? ColumnType.Text
        : field.Type == typeof(bool) ? ColumnType.Flag
        : field.Type == typeof(int) || field.Name == "year" ? ColumnType.Integer
        : ColumnType.Number;
}
