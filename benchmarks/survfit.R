# The baseline: survival::survfit without errors on ready-made spells, one fit for each process.
# Usage: Rscript survfit.R SPELLS TABLES. It prints the seconds that the fits alone took.
suppressMessages({library(data.table); library(survival)})
files <- commandArgs(trailingOnly = TRUE)
spells <- split(fread(files[1]), by = "process")

# A process with one outcome gets the Kaplan-Meier fit, which is the quicker.
fit <- function(own) {
  if (max(own$ending) == 1) survfit(Surv(last_month, ending) ~ 1, own, se.fit = FALSE)
  else survfit(Surv(last_month, factor(ending, 0:2)) ~ 1, own, se.fit = FALSE)
}
cat(system.time(fits <- lapply(spells, fit))[["elapsed"]])

chances <- function(fitted) {
  states <- if (is.null(fitted$pstate)) cbind(fitted$surv, 1 - fitted$surv) else fitted$pstate
  rows <- findInterval(12 * 1:50, fitted$time)
  data.table(ending = rep(seq_len(ncol(states)) - 1, each = 50), years = 1:50,
             expected = as.vector(rbind(diag(ncol(states))[1, ], states)[rows + 1, ]))
}
fwrite(rbindlist(lapply(fits, chances), idcol = "process"), files[2])
