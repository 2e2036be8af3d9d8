source("support/expect.R")
need_chub()

toml <- function(...) grep("^#", readLines(chub_write(list(...)), encoding = "UTF-8"), value = TRUE, invert = TRUE)
csv <- function(table) {
  readLines(file.path(dirname(chub_write(list(data = list(catch = table)))), "study-data", "1-data-catch.csv"), encoding = "UTF-8")
}

# One value, a list and a range are told apart by what the key takes, in a scenario too.
expect_same(
  toml(
    seed = 1e15,
    data = list(natural_mortality = 0.4, years = 1970:2022, closed_years = c(2011, 2012), plus_group = FALSE),
    model = list(f_sd = "0-6", n_sd = list(0, 1:6), catch_scale = list(1993, list(years = 1994:1995, ages = 1)), fixed = c(`q[a]` = 1e-7)),
    diagnostics = list(stepwise = "power", profile = list(alpha = 5, beta = 0.5, gamma = I(5))),
    scenario = list(b = list(), a = list(model = list(f_break_years = 2011, recruitment_periods = integer(), catch_variance_link = TRUE)))
  ),
  c(
    "seed = 1000000000000000", "data.natural_mortality = 0.4", "data.years = \"1970-2022\"", "data.closed_years = [2011, 2012]",
    "data.plus_group = false", "model.f_sd = [\"0-6\"]", "model.n_sd = [0, \"1-6\"]",
    "model.catch_scale = [1993, { years = \"1994-1995\", ages = 1 }]", "model.fixed.\"q[a]\" = 1e-07",
    "diagnostics.stepwise = [\"power\"]", "diagnostics.profile.alpha = 5", "diagnostics.profile.beta = [0.5]",
    "diagnostics.profile.gamma = [5]", "scenario.b = {}", "scenario.a.model.f_break_years = [2011]",
    "scenario.a.model.recruitment_periods = []", "scenario.a.model.catch_variance_link = true"
  )
)
expect_same(toml(name = "a\"\\\n[b] \u30b5\u30d0"), "name = \"a\\\"\\\\\\u000A[b] \u30b5\u30d0\"")
expect_same(toml(name = iconv("\u00e9", "UTF-8", "latin1")), "name = \"\u00e9\"")

# Tables keep every digit, and NA apart from 0, whatever R prints.
options(OutDec = ",", digits = 3)
expect_same(
  csv(matrix(c(0, NA, 0.1 + 0.2, 1.234), 2, dimnames = list(c("0", "a,\"b"), 2001:2002))),
  c(",2001,2002", "0,0,0.30000000000000004", "\"a,\"\"b\",NA,1.2340")
)
options(OutDec = ".")
expect_same(csv(data.frame(year = 2001L, age = factor("6+"), value = 1 / 3)), c("year,age,value", "2001,6+,0.33333333333333331"))

# Nothing is dropped without a word.
expect_refusal(toml(data = list(catch_weight = NULL)), "data.catch_weight is NULL")
expect_refusal(toml(data = list(natural_mortality = c(0.4, NA))), "has NA")
expect_refusal(toml(data = list(natural_mortality = Inf)), "infinite")
expect_refusal(toml(model = list(kind = "sam", kind = "vpa")), "\"kind\" twice")
expect_refusal(toml(model = list(kind = "sam", 3)), "with and without names")
expect_refusal(toml(name = sum), "class function")
expect_refusal(csv(matrix(1, 2, 2)), "lacks the names")
expect_refusal(csv(data.frame(X2001 = 1, X2002 = 2)), "lacks the names")

# A study replaces its own files, and no others.
dir <- tempfile()
chub_write(list(data = list(catch = matrix(1, dimnames = list(0, 2001)))), dir)
writeLines("mine", file.path(dir, "study-data", "mine.csv"))
chub_write(list(name = "second"), dir)
expect_same(list.files(dir, recursive = TRUE), c("study-data/mine.csv", "study.toml"))
writeLines("name = 'by hand'", file.path(dir, "study.toml"))
expect_refusal(chub_write(list(name = "third"), dir), "will not be overwritten")
