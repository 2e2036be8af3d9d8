\name{chub_write}
\alias{chub_write}
\title{Write a list as a study}
\description{Writes \file{study.toml} and its tables, which \command{chub} can then run without R.}
\usage{chub_write(study, dir = NULL)}
\arguments{
\item{study}{A named list with the keys of a study file.}
\item{dir}{The folder. By default it is a temporary one. Only files that this function wrote are replaced.}
}
\details{
\itemize{
\item A named list or vector is a table of keys, and \code{list()} an empty one.
\item A matrix with dimnames, or a data frame, becomes a CSV file with every digit. Years may run across, down or in a column.
\code{NA} is missing, and 0 is 0.
\item A vector or a list without names is a list. One value is a list of one where the key needs that, and \code{I(x)} always is.
\item Where a key takes a range, \code{2:6} is \code{"2-6"}. Groups of ages are written \code{list(0:1, 2:6)}.
\item A path is relative to \code{dir}.
\item \code{NULL}, \code{NA} outside a table, an infinite number and a repeated name are errors.
}
It asks \command{chub} for the form of each key.
}
\value{The path of the study file, invisibly.}
\seealso{\code{\link{chub_run}}}
\examples{
\dontrun{
chub_write(list(
  data = list(catch = caa, weight = waa, maturity = maa, natural_mortality = 0.4,
              indices = cpue),
  index = list(egg = list(measures = "ssb")),
  scenario = list(base = list(), ricker = list(model = list(recruitment = "ricker")))
), "my-stock")
}
}
