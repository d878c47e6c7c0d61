# Writes the SAS file beside this script, which no Python library can. Run it from this folder.
cohort <- data.frame(
  band = c("0-4", "5-9", "10+"),
  cases = c(3, haven::tagged_na("A"), 12),
  rate = c(0.25, 1.5, 2.125),
  onset = as.Date(c("2020-01-02", "2020-03-04", "2021-12-31"))
)
haven::write_sas(cohort, "cohort.sas7bdat")
