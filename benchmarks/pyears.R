# The baseline: survival::pyears on ready-made episodes. Usage: Rscript pyears.R EPISODES CELLS
suppressMessages({library(data.table); library(survival)})
files <- commandArgs(trailingOnly = TRUE)
episodes <- fread(files[1], stringsAsFactors = TRUE)

seconds <- system.time(
  split <- pyears(
    length ~ tcut(age, 15:50, 15:49) + tcut(year, 1965:2024, 1965:2023) + status + tcut(duration, 0:35, 0:34),
    data = episodes, scale = 1
  )
)[["elapsed"]]

cells <- setnames(as.data.table(split$pyears), c("age", "year", "status", "duration", "person_years"))
fwrite(cells[person_years > 0], files[2])
cat(seconds, "\n")
