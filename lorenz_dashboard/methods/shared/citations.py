"""Sources and formulas that the reports of several methods cite."""

LEE = "Lee WC. Lorenz curve in epidemiology. Graduate Institute of Epidemiology, National Taiwan University."
GINI_FORMULA = r"\text{Gini} = 1 - \sum_k (F_k - F_{k-1})(L_k + L_{k-1})"
PIETRA_FORMULA = r"\text{Pietra} = \max_k \, (F_k - L_k)"
MAUGUEN_BEGG = (
    "Mauguen A, Begg CB. Using the Lorenz curve to characterize risk predictiveness and etiologic"
    " heterogeneity. Epidemiology 2016; 27: 531-537."
)
