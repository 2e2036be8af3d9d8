\name{chub_read}
\alias{chub_read}
\alias{chub_json}
\title{Read the results of a run}
\description{\code{chub_read} reads an output folder's tables, and \code{chub_json} its \file{results.json}. Neither needs \command{chub}.}
\usage{
chub_read(out, tables = NULL)
chub_json(results)
}
\arguments{
\item{out}{The output folder.}
\item{tables}{The names of the tables to read besides \code{fits}. By default, all.}
\item{results}{What \code{chub_read} or \code{\link{chub_run}} returned, or an output folder.}
}
\value{
\code{chub_read} returns a list of data frames, of class \code{chub_results}. Each column has the type that \command{chub} declares for it,
and a blank cell is \code{NA}. Asking with \code{$} for a table that the run lacks is an error. A fit that did not converge draws a warning.

\code{chub_json} returns nested lists. An array of numbers is a vector, an array of those is a matrix (age by year), and null is \code{NA}.
}
\examples{
\dontrun{
fit <- chub_read("my-stock/study-results", tables = "series")
chub_json(fit)$scenarios[[1]]$numbers
}
}
