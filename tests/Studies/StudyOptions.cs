namespace ChubMackerel.Tests.Studies;

/// <summary>Something that a study can ask for. Two options that set the same key never meet.</summary>
/// <param name="Lines">
/// Of a study file, joined by semicolons. {L+2} is two years after the last catch, {A+1} the second age, and {OTHER} a second scenario.
/// </param>
/// <param name="Needs">Other options, with spaces between them; "a|b" is either.</param>
/// <param name="Not">Those with which the product refuses it.</param>
internal sealed record StudyOption(string Name, string Lines, string Needs = "", string Not = "")
{
    public KeyValuePair<string, string>[] Settings { get; } =
    [
        .. Lines.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(" = ", 2)).Select(parts => KeyValuePair.Create(parts[0], parts[1])),
    ];
}

/// <summary>
/// Every option of data, model, diagnostics, advice and simulation. A key of the study file that is in none fails a test.
/// </summary>
internal static class StudyOptions
{
    /// <summary>Every study has one of these.</summary>
    public const string Models = "sam|vpa|finished|synthesis";

    private const string Fitted = "sam|vpa", Annual = "sam|vpa|finished";
    private const string Rule = "f = 'f_spr.35'; @.limit = '0.5 * lowest_ssb'; @.target = '1.6 * median_ssb'";

    private static readonly StudyOption[] OfStudy =
    [
        new(
            "titled",
            "format = 1; name = 'Generated'; report.scenarios = ['{MAIN}']; data.units.numbers = 'thousand'; data.units.weight = 'kg'; "
                + "report.reference_points = ['history']; report.exhibits = ['series', 'risk']; report.leave_out = ['kobe']; "
                + "report.short_exhibits = ['summary/ssb-and-f']; report.past_assessments = 'past.csv'"),
        new("seed", "seed = 7"),
        new("weighted", "scenario.main.weight = 2; scenario.other.weight = 0", "projection other"),
        new("grid", "grid.axis.level.name = 'A level'"),
        new(
            "other",
            "scenario.other.extends = 'main'; scenario.other.data.natural_mortality = 0.36; scenario.other.reference_points.spr_targets "
                + "= [40]; "
                + "scenario.other.simulation = false; scenario.other.closed_loop = false; scenario.other.projection = false",
            Fitted,
            Not: "no-points"),
    ];

    private static readonly StudyOption[] OfData =
    [
        new(
            "tables",
            "data.catch = 'catch.csv'; data.weight = 'weight.csv'; data.maturity = 'maturity.csv'; data.indices = 'indices.csv'; "
                + "index.egg.measures = 'ssb'; index.young.measures = 'numbers'; index.young.ages = {A}; "
                + "index.acoustic.measures = 'biomass'",
            $"{Annual} m-number|m-by-age|m-table|m-estimator"),
        new("ices", "data.ices = 'lowestoft'", "sam", Not: "tables"),
        new("config", "model.config = 'lowestoft/model.cfg'", "ices"),
        new("synthesis", "data.stock_synthesis = '{SHARED}/Report.sso'", Not: "sam vpa finished"),
        new("older-recruits", "", Annual),
        new("encoding", "data.encoding = 'gbk'", Annual),
        new("folded", "data.max_age = {A+5}", "tables", Not: "no-plus-group"),
        new("closed-year", "data.closed_years = 2008", Fitted, Not: "catch-link"),
        new("m-number", "data.natural_mortality = 0.3", Annual),
        new("m-by-age", "data.natural_mortality = [0.4, 0.34, 0.3, 0.3, 0.28, 0.28]", Annual),
        new("m-table", "data.natural_mortality = 'mortality.csv'", Annual),
        new("m-estimator", "data.natural_mortality = { estimator = 'jensen', k = 0.2 }", Annual),
        new("fewer-years", "data.years = '1993-{L}'", Annual),
        new("index-only-year", "data.years = '1991-{L+1}'; data.fill_biology.mean_of_last = 3", "tables"),
        new("catch-weight", "data.catch_weight = 'catch-weight.csv'", Annual),
        new("f-before-spawning", "data.f_before_spawning = 0.6", "sam"),
        new("m-before-spawning", "data.m_before_spawning = [0.1, 0.2, 0.3, 0.3, 0.3, 0.3]", "sam"),
        new("no-plus-group", "data.plus_group = false", "sam tables", Not: "survey-plus-group"),
        new("mean-f-ages", "data.mean_f_ages = '{A+1}-{A+3}'", "sam"),
        new(
            "catch-errors",
            "data.catch_errors.weights = 'weights.csv'; data.catch_errors.correlations = 'correlations.csv'",
            "sam tables",
            Not: "folded fleets"),
        new("landings", "data.landed_share = [0.2, 0.5, 0.8, 1, 1, 1]; data.landed_weight = 'landed-weight.csv'", "sam tables"),
        new("tags", "data.tags = 'tags.csv'", "sam titled", Not: "config"),
    ];

    private static readonly StudyOption[] OfFleets =
    [
        new(
            "fleets",
            "fleet.north.catch = 'north.csv'; fleet.south.catch = 'south.csv'",
            "sam tables",
            Not: "closed-year one-fleet separable modelled-catch-weight vulnerable forecast-selectivity"),
        new("fleet-sum", "fleet.both.catch = 'both.csv'; fleet.both.sum_of = ['north', 'south']", "fleets"),
        new(
            "fleet-tables",
            "fleet.north.catch_weight = 'north-weight.csv'; fleet.north.f_before_spawning = 0.2; fleet.south.landed_share = 0.7; "
                + "fleet.south.landed_weight = 'north-weight.csv'; fleet.south.catch_errors.weights = 'weights.csv'",
            "fleets",
            Not: "folded"),
        new(
            "fleet-model",
            "fleet.north.f_states = [0, 1, 2, 3, 3, 3]; fleet.north.f_correlation = 'compound'; fleet.north.f_sd = [{A}, '{A+1}+']; "
                + "fleet.north.catch_sd = ['{A}-{A+2}', '{A+3}+']; fleet.north.catch_correlated = '{A+1}-{A+2}'",
            "fleets",
            Not: "compound"),
        new(
            "fleet-errors",
            "fleet.north.catch_likelihood = 'logistic-normal'; fleet.south.catch_heavy_tails = 0.2; fleet.south.catch_variance_link = true",
            "fleets",
            Not: "fleet-sum fishery-index one-step-ahead heavy-tails catch-link composition extra-sd"),
        new("fleet-index", "index.fleet.measures = 'vulnerable'; index.fleet.fleet = 'north'", "fleets"),
        new(
            "fleet-policies",
            "projection.policy.split.f.north = 0.5; projection.policy.limits.catch.north = 40; projection.policy.limits.catch.south = 90; "
                + "projection.policy.shared.catch = '0.7 * latest_catch'; projection.policy.shared.shares.south = 1",
            "fleets projection"),
        new("fleet-shares", "projection.largest_catch.shares = { north = 0.3, south = 0.7 }", "fleets largest-catch"),
    ];

    private static readonly StudyOption[] OfIndices =
    [
        new("power", "index.young.power = 'estimate'", "tables"),
        new("given-power", "index.acoustic.power = 0.9", "tables"),
        new("shared-sd", "index.egg.sd_group = 'adults'; index.acoustic.sd_group = 'adults'", "tables"),
        new("cv", "index.egg.cv = 'cv.csv'; index.egg.leave_out = [2012, '2015-2016']", "tables"),
        new("own-file", "index.extra.measures = 'biomass'; index.extra.file = 'extra.csv'; index.extra.row = 'lapsed'", "tables"),
        new("left-out", "index.unused.measures = 'ssb'; index.unused.use = false", "tables"),
        new(
            "vulnerable",
            "index.fleet.measures = 'vulnerable'; index.fleet.catch_share = 'share.csv'; index.fleet.weight = 'catch-weight.csv'",
            "tables"),
        new("timing", "index.acoustic.timing = 0.3", "tables"),
        new("survey", "index.trawl.measures = 'numbers'; index.trawl.by_age = true; index.trawl.ages = '{A+1}-{A+3}'", "sam tables"),
        new("survey-plus-group", "index.trawl.plus_group = true", "survey"),
        new("survey-errors", "index.trawl.sd_ages = [{A+1}, '{A+2}-{A+3}']; index.trawl.correlated = true", "survey"),
        new("index-link", "index.young.variance_link = true", "sam tables"),
        new("index-errors", "index.acoustic.errors.variances = 'variances.csv'", "sam tables"),
        new("survey-unstructured", "index.trawl.correlated = 'unstructured'", "survey"),
        new("survey-composition", "index.trawl.likelihood = 'logistic-normal'", "survey", Not: "one-step-ahead"),
        new("fishery-index", "index.effort.measures = 'mean-f'; index.yield.measures = 'total-catch'", "sam tables", Not: "composition"),
    ];

    private static readonly StudyOption[] OfModel =
    [
        new("sam", "model.kind = 'sam'", "tables|ices"),
        new("vpa", "model.kind = 'vpa'", "tables given-lambda|auto-lambda"),
        new("given-lambda", "model.lambda = 0.2", "vpa"),
        new("auto-lambda", "model.lambda = 'auto'", "vpa"),
        new("baranov-vpa", "model.catch_equation = 'baranov'", "vpa"),
        new(
            "untuned",
            "model.terminal_rule = 'mean-f'; model.reference_years = '{L-4}-{L-1}'",
            "vpa",
            Not: "full joint-draws from-bootstrap parametric more-rules hard-on-data fresher"),
        new(
            "updated",
            "model.terminal_rule = 'selectivity-update'; model.reference_years = [{L-4}, '{L-2}-{L-1}']; "
                + "model.selectivity_scale = 'sum'; model.selectivity_average = 'ratio-of-means'",
            "vpa"),
        new(
            "given-selectivity",
            "model.terminal_rule = 'given-selectivity'; model.selectivity = [0.15, 0.5, 0.8, 0.95, 1, 0.9]; model.penalty = 'ages'; "
                + "model.penalty_ages = '{A+2}+'",
            "given-lambda"),
        new(
            "alpha-eta",
            "model.alpha = 0.9; model.eta = 0.7; model.eta_ages = [{A}, {A+1}]; model.other_ages = '{A+3}+'",
            "given-lambda"),
        new("least-squares", "model.index_term = 'least-squares'", "vpa", Not: "cv full joint-draws"),
        new(
            "rising-plus-group",
            "model.plus_group_rise = 'cohort'",
            "vpa",
            Not: "baranov-vpa folded closed-year full selectivity-drift process density-process density-dependent loop self-test export "
                + "parametric"),
        new(
            "finished",
            "model.kind = 'finished-vpa'; data.numbers_at_age = 'numbers.csv'; data.f_at_age = 'f.csv'",
            "tables",
            Not: "folded index-only-year stepwise"),
        new("beverton-holt", "model.recruitment = 'beverton-holt'", "sam"),
        new("ricker", "model.recruitment = 'ricker'", "sam"),
        new("shepherd", "model.recruitment = 'shepherd'", "sam"),
        new("further-curve", "model.recruitment = 'deriso'", "sam"),
        new("periods", "model.recruitment = 'constant'; model.recruitment_periods = [2004]", "sam"),
        new("ar1", "model.recruitment = 'ar1'", "sam", Not: "autocorrelated"),
        new(
            "centres",
            "model.recruitment_centre = 'mean'; model.survival_centre = 'mode'; model.initial_states = true",
            "sam",
            Not: "config"),
        new(
            "heavy-tails",
            "model.f_heavy_tails = 0.1; model.n_heavy_tails = 0.1; model.catch_heavy_tails = 0.1; index.young.heavy_tails = 0.1",
            "sam tables",
            Not: "one-step-ahead closed-year composition"),
        new("separable", "model.f_correlation = 'separable'", "sam tables", Not: "closed-year forecast"),
        new(
            "composition",
            "model.catch_likelihood = 'logistic-normal'",
            "sam tables",
            Not: "closed-year one-step-ahead catch-link catch-errors extra-sd fleet-sum fleet-tables"),
        new(
            "extra-sd",
            "model.extra_sd = [{ years = '1997-2003', ages = '{A}-{A+2}' }, { years = '2000-2010', index = 'young' }]",
            "sam tables"),
        new("fleet-extra-sd", "model.extra_sd = [{ years = '2005-2010', fleet = 'south' }]", "fleets", Not: "composition"),
        new(
            "biology",
            "model.biology.weight.mean_ages = [{A}, {A+1}, {A+2}, {A+3}, '{A+4}+']; model.biology.weight.sd_ages = [{A}, '{A+1}+']; "
                + "model.biology.weight.plus_group = true; model.biology.maturity = true",
            "sam tables"),
        new("modelled-m", "model.biology.natural_mortality = true", "sam tables m-table", Not: "other"),
        new("modelled-catch-weight", "model.biology.catch_weight = true", "sam tables catch-weight"),
        new("autocorrelated", "model.recruitment_autocorrelation = true", "sam"),
        new("compound", "model.f_correlation = 'compound'", "sam"),
        new("uncorrelated", "model.f_correlation = 'none'", "sam"),
        new("signed", "model.f_correlation_signed = true", "sam tables"),
        new("f-states", "model.f_states = [0, 1, 2, 3, 3, 3]", "sam", Not: "config"),
        new("f-break", "model.f_break_years = [2006]", "sam"),
        new(
            "sd-groups",
            "model.f_sd = ['{A}-{A+1}', '{A+2}+']; model.n_sd = [{A}, '{A+1}-{A+2}', '{A+3}+']; model.catch_sd = [{A}, '{A+1}+']",
            "sam",
            Not: "config"),
        new("catch-scale", "model.catch_scale = [{ years = '2000-2002', ages = '{A+1}-{A+3}' }]", "sam", Not: "config"),
        new("catch-correlated", "model.catch_correlated = '{A+1}-{A+2}'", "sam", Not: "config"),
        new("catch-link", "model.catch_variance_link = true", "sam", Not: "config"),
        new("tied", "model.tied.'q[trawl:{A+2}]' = 'q[trawl:{A+1}]'", "survey"),
        new("fixed", "model.fixed.'q[egg]' = 1", Fitted),
    ];

    private static readonly StudyOption[] OfDiagnostics =
    [
        new("retrospective", "diagnostics.retrospective = 2", Fitted),
        new("refit-powers", "diagnostics.refit_powers = true", Fitted, Not: "config"),
        new("ices-rho", "diagnostics.rho_convention = 'ices'; diagnostics.rho_limits = [-0.001, 0.001]", Fitted, Not: "config"),
        new("jitter", "diagnostics.jitter = 2", Fitted),
        new("jitter-sd", "diagnostics.jitter_sd = 0.1", Fitted),
        new("leave-one-out", "diagnostics.leave_one_out = true; diagnostics.residuals = false", Fitted),
        new("one-step-ahead", "diagnostics.one_step_ahead = true", Fitted),
        new("profile", "diagnostics.profile.m_multiplier = [0.9, 1.1]", Fitted),
        new("stepwise", "diagnostics.stepwise = ['power']", "tables"),
        new("bootstrap", "diagnostics.bootstrap = 5", Fitted),
        new("backtest", "diagnostics.backtest = 2", $"projection {Fitted}"),
    ];

    private static readonly StudyOption[] OfReferencePoints =
    [
        new("f-years", "current.f_years = '{L-4}+'"),
        new("biology-years", "current.biology_years = '{L-9}-{L-2}'", Annual),
        new("bias-corrected", "current.values = 'bias-corrected'", Annual, Not: "joint-draws from-bootstrap from-parametric"),
        new("spr-targets", "reference_points.spr_targets = [25, 60]"),
        new("no-points", "reference_points = false", Not: "spr-targets pope hockey-stick fitted-ricker lowest-aic curve-years "
            + "fitted-beverton-holt fitted-shepherd curve-autocorrelation window stochastic-msy curve-method"),
        new("pope", "reference_points.catch_equation = 'pope'", "sam"),
        new("hockey-stick", "reference_points.stock_recruit = 'hockey-stick'", "beverton-holt|ricker|shepherd|further-curve"),
        new("fitted-ricker", "reference_points.stock_recruit = 'ricker'", Annual),
        new("fitted-beverton-holt", "reference_points.stock_recruit = 'beverton-holt'", Annual),
        new("fitted-shepherd", "reference_points.stock_recruit = 'shepherd'", Annual),
        new("lowest-aic", "reference_points.stock_recruit = 'lowest-aic'", Annual),
        new("curve-years", "reference_points.stock_recruit_years = '1996+'", Annual),
        new("curve-autocorrelation", "reference_points.stock_recruit_autocorrelation = true", Annual),
        new(
            "curve-method",
            "reference_points.stock_recruit = 'hockey-stick'; reference_points.stock_recruit_method = 'least-absolute'; "
                + "reference_points.stock_recruit_leave_out = [1999, '2002-2003']; reference_points.stock_recruit_break = 400; "
                + "reference_points.regimes.starts = [2001, 2010]; reference_points.regimes.of_periods = [0, 1, 0]; "
                + "reference_points.regimes.separate = ['alpha']; reference_points.regimes.use = 1",
            Annual,
            Not: "curve-autocorrelation full loop self-test export parametric"),
        new(
            "abc",
            "abc.beta = 0.7; abc.betas = [1, 0]; abc.first_year = {L+3}; abc.last_year = {L+5}; abc.known_catch.{L+1} = 150; "
                + "abc.replicates = 9; abc.msy_years = 30; abc.msy_replicates = 8; abc.limit_percent = 70; abc.ban_percent = 20; "
                + "abc.fmsy = 0.9; abc.target = 900; abc.ban = 1; abc.limit = false",
            Annual,
            Not: "known-catch"),
        new("window", "reference_points.window.early.f_years = '1995-1999'; reference_points.window.early.biology_years = 1997", Annual),
        new("stochastic-msy", "reference_points.stochastic_msy = 3", Annual),
    ];

    private static readonly StudyOption[] OfProjection =
    [
        new(
            "projection",
            "projection.last_year = {L+6}; projection.level.low = '1.2 * lowest_ssb'; projection.level.spr = 'ssb_spr.45'; "
                + "projection.level.quartile = 'ssb_percentile.25'; "
                + "projection.policy.half.f = 0.5; projection.policy.msy.f = '0.9 * fmsy'; "
                + "projection.policy.quota.catch = '0.8 * latest_catch'; "
                + "projection.policy.steps.schedule.{L+3}.catch = 0; projection.policy.steps.schedule.{L+4}.f = 'f01'; "
                + "projection.policy.steps.schedule.{L+5}.catch = '0.5 * msy'; projection.policy.steps.schedule.{L+6}.f = 'fmed'; "
                + "projection.policy.full.f = 'f_spr.35'; report.policies = ['quota', 'half']; "
                + RuleOf("projection.policy.rule") + RuleOf("projection.policy.slow") + RuleOf("projection.policy.capped")
                + "projection.policy.slow.interval = 2; projection.policy.capped.max_change = 0.02",
            "steady|random stated|full|unchosen|synthesis"),
        new("stated", "projection.uncertainty = 'stated'", $"projection {Annual}"),
        new(
            "full",
            "projection.uncertainty = 'full'",
            $"random {Fitted}",
            Not: "steady-loop joint-draws no-survival-error resampled-biology density-dependent density-process"),
        new("unchosen", "", $"random {Annual}", Not: "stated full"),
        new("known-catch", "projection.known_catch.{L+1} = 150", "projection"),
        new(
            "shift",
            "projection.shift.{L+2}.weight = 0.9; projection.shift.{L+2}.recruitment = 0.6; projection.shift.{L+4}.maturity = 1.2",
            $"projection {Annual}"),
        new("m-shift", "projection.shift.{L+3}.natural_mortality = 1.3", $"projection {Annual}"),
        new("selectivity-drift", "projection.selectivity_drift = true", $"random {Annual}", Not: "full"),
        new("process", "projection.biology = 'process'", $"projection {Annual}"),
        new("density-process", "projection.biology = 'density-process'", $"projection {Annual}"),
        new("steady", "projection.replicates = 0", "projection"),
        new("random", "projection.replicates = 11", "projection"),
        new("later-policy", "projection.first_policy_year = {L+2}", "projection"),
        new("reported-catch", "projection.policy.reported.catch = '0.7 * reported_catch'", $"projection {Annual}"),
        new(
            "one-fleet",
            "projection.policy.fleet.catch = '0.1 * latest_catch'; projection.policy.fleet.catch_share = 0.4",
            $"projection {Annual}"),
        new("stochastic-policy", "projection.policy.robust.f = 'stochastic_fmsy'", "projection stochastic-msy"),
        new("replay", "projection.policy.again.replay = true", "projection synthesis"),
        new(
            "largest-catch",
            "projection.largest_catch.risk = 0.2; projection.largest_catch.level = '0.6 * latest_ssb'; "
                + "projection.largest_catch.years = '{L+3}+'",
            "projection"),
        new("joint-draws", "projection.starting_states = 'joint-draws'", $"random {Fitted}", Not: "steady-loop"),
        new("from-bootstrap", "projection.starting_states = 'bootstrap'", "random vpa bootstrap", Not: "steady-loop"),
        new("from-parametric", "projection.starting_states = 'parametric-bootstrap'", "random parametric", Not: "steady-loop"),
        new("from-reports", "projection.bootstrap_reports = 'reports'", "random synthesis"),
        new("no-survival-error", "projection.survival_error = false", "projection"),
        new("resampled-biology", "projection.biology = 'resampled'", $"projection {Annual}"),
        new("density-dependent", "projection.biology = 'density-dependent'", $"projection {Annual}"),
        new("future-biology-years", "projection.biology_years = '1994-2005'", $"projection {Annual}"),
        new(
            "regime",
            "projection.recruitment.error = 'resampled'; projection.recruitment.years = '{L-7}+'",
            "projection",
            Not: "recruitment-sd"),
        new(
            "backward",
            "projection.recruitment.error = 'backward'; projection.recruitment.block_years = 2",
            $"projection {Annual}",
            Not: "recruitment-sd carried-over"),
        new("mean-corrected", "projection.recruitment.mean_corrected = true", $"projection {Annual}"),
        new("median-curve", "projection.recruitment.mean_corrected = false", "projection synthesis"),
        new("recruitment-sd", "projection.recruitment.sd = 0.5", "projection"),
        new("carried-over", "projection.recruitment.autocorrelation = 0.6", "projection"),
        new(
            "environment",
            "projection.recruitment.environment.file = 'sea.csv'; projection.recruitment.environment.row = 'sst'",
            "projection"),
        new("given-effect", "projection.recruitment.environment.effect = 0.3", "environment"),
    ];

    private static readonly StudyOption[] OfForecast =
    [
        new(
            "forecast",
            "forecast.base_year = {L}; forecast.last_year = {L+4}; forecast.replicates = 5; forecast.average_years = '{L-2}-{L}'; "
                + "forecast.recruitment_years = '2001-2011'; forecast.option.low.{L+1}.f_multiplier = 0.5; "
                + "forecast.option.low.{L+2}.mean_f = 0.2; forecast.option.quota.{L+1}.catch = 150; "
                + "forecast.option.quota.{L+2}.exact_catch = 100",
            "sam"),
        new("forecast-quiet", "forecast.f_noise = false", "forecast"),
        new("forecast-selectivity", "forecast.selectivity_years = '2005-2007'", "forecast", Not: "forecast-quiet"),
        new("forecast-landings", "forecast.option.landed.{L+1}.landings = 100", "forecast landings"),
        new(
            "forecast-ssb",
            "forecast.option.rebuilt.{L+1}.next_ssb = 800",
            "forecast",
            Not: "f-before-spawning m-before-spawning fleet-tables"),
    ];

    private static readonly StudyOption[] OfSimulation =
    [
        new("self-test", "simulation.replicates = 2", Fitted),
        new("cross-test", "simulation.estimate_with = ['{OTHER}']", "self-test other"),
        new("fresh-numbers", "simulation.process_error = 'numbers'", "self-test|export|parametric sam|projection"),
        new("fresh-f", "simulation.process_error = true", "self-test|export|parametric sam|projection"),
        new("export", "simulation.export = 1", Fitted),
        new("parametric", "simulation.bootstrap = 4", Fitted),
        new(
            "loop",
            "closed_loop.procedure.msy.f = 'fmsy'; closed_loop.procedure.msy.assessment = false; "
                + "closed_loop.procedure.over.f = '1.01 * fmsy'; "
                + "closed_loop.procedure.over.assessment = false; " + RuleOf("closed_loop.procedure.ideal")
                + "closed_loop.procedure.ideal.assessment = false; closed_loop.procedure.ideal.interval = 2; "
                + "closed_loop.procedure.ideal.max_change = 0.05; " + RuleOf("closed_loop.procedure.slow")
                + "closed_loop.procedure.slow.assessment = false; closed_loop.procedure.slow.interval = 3",
            $"projection {Fitted} steady-loop|random-loop"),
        new("steady-loop", "closed_loop.replicates = 0", "loop"),
        new("random-loop", "closed_loop.replicates = 3", "loop"),
        new("risk-level", "closed_loop.risk_level = '0.9 * latest_ssb'", "loop"),
        new("implementation", "closed_loop.implementation_sd = 0.2", "loop"),
        new("bias", "closed_loop.implementation_bias = 1.15", "loop"),
        new(
            "scored",
            "closed_loop.period.early = '{L+2}-{L+4}'; closed_loop.level.high = '1.1 * latest_ssb'; closed_loop.paths = 4; "
                + "closed_loop.robustness = true",
            "loop",
            Not: "searched"),
        new(
            "more-rules",
            Procedure(
                "ices",
                "mean_f = 0.3; trigger = '1.5 * median_ssb'; limit = '0.3 * lowest_ssb'; assessment = false; max_rise = 0.1; max_cut = "
                    + "0.05; "
                    + "min_catch = 60; max_catch = 260; free_below_trigger = true")
                + Procedure("quota", "catch = '0.8 * reported_catch'")
                + Procedure("trend", "rule = 'index-trend'; indices = ['egg']; years = 4; gain = 2; multiplier = 0.95; lag = 1")
                + Procedure(
                    "ratio", "rule = 'index-ratio'; indices = 'egg'; catch = 150; index_target = 1.2; reference_years = '2010-2015'"),
            "loop"),
        new("hard-on-data", "closed_loop.reported_share = 0.8; closed_loop.catchability_drift = 0.05", "assessed|more-rules"),
        new("loop-shares", Procedure("split", "f = 0.8; assessment = false; shares = { north = 0.4, south = 0.6 }"), "fleets loop"),
        new("short-cut", $"{Procedure("quick", "f = 'f_spr.35'; short_cut = true")}closed_loop.pilot = 3", "loop"),
        new(
            "searched",
            Procedure(
                "sought",
                "catch = 50; grid.catch.from = 0.2; grid.catch.to = 1; grid.catch.by = 0.4; grid.catch.of = 'reported_catch'; "
                    + "tune.risk_max = 0.4; tune.replicates = 5; tune.period = 'all'; tune.level = 'risk_level'"),
            "random-loop"),
        new("fresher", "closed_loop.procedure.real.fresher_indices = true", "assessed", Not: "short-lag"),
        new("max-f", "closed_loop.max_f = 0.15", "loop"),
        new("assessed", RuleOf("closed_loop.procedure.real") + "closed_loop.procedure.real.max_change = 0.05", "loop"),
        new("short-lag", "closed_loop.procedure.real.lag = 1; closed_loop.procedure.real.interval = 3", "assessed"),
        new("other-assessor", "closed_loop.procedure.real.assessment = '{OTHER}'", "assessed other"),
        new(
            "failing",
            "closed_loop.procedure.stuck.f = 1; closed_loop.procedure.stuck.limit = 'median_ssb'; closed_loop.procedure.stuck.target = 1; "
                + "closed_loop.procedure.stuck.fallback = 0.8",
            "loop"),
    ];

    public static StudyOption[] All { get; } =
    [
        .. OfStudy, .. OfData, .. OfFleets, .. OfIndices, .. OfModel, .. OfDiagnostics, .. OfReferencePoints, .. OfProjection,
        .. OfForecast,
        .. OfSimulation,
    ];

    private static string Procedure(string name, string lines) =>
        string.Concat(lines.Split(';', StringSplitOptions.TrimEntries).Select(line => $"closed_loop.procedure.{name}.{line}; "));

    private static string RuleOf(string table) => $"{table}.{Rule.Replace("@", table, StringComparison.Ordinal)}; ";
}
