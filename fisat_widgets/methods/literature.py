"""The publications that results cite. Each is spelt here alone, so a report lists it once."""

ALVERSON_CARNEY_1975 = (
    "Alverson, D. L. and M. J. Carney, 1975. A graphic review of the growth and decay of "
    "population cohorts. J. Cons. CIEM 36: 133–143."
)
APPELDOORN_1987 = (
    "Appeldoorn, R., 1987. Modification of a seasonally oscillating growth function for use with "
    "mark–recapture data. J. Cons. CIEM 43: 194–198."
)
AULT_EHRHARDT_1991 = (
    "Ault, J. S. and N. M. Ehrhardt, 1991. Correction to the Beverton and Holt Z-estimator for "
    "truncated catch length–frequency distributions. Fishbyte 9(1): 37–39."
)
BEDDINGTON_COOKE_1983 = (
    "Beddington, J. R. and J. G. Cooke, 1983. The potential yield of fish stocks. FAO Fish. Tech. "
    "Pap. 242. 47 p."
)
BEVERTON_HOLT_1956 = (
    "Beverton, R. J. H. and S. J. Holt, 1956. A review of methods for estimating mortality rates "
    "in exploited fish populations, with special reference to sources of bias in catch sampling. "
    "Rapp. P.-v. Réun. CIEM 140: 67–83."
)
BEVERTON_HOLT_1957 = (
    "Beverton, R. J. H. and S. J. Holt, 1957. On the dynamics of exploited fish populations. "
    "Fish. Invest. Ser. II 19."
)
BEVERTON_HOLT_1966 = (
    "Beverton, R. J. H. and S. J. Holt, 1966. Manual of methods for fish stock assessment, Part "
    "II. Tables of yield function. FAO Fish. Biol. Tech. Pap. 38."
)
BEYER_1987 = (
    "Beyer, J. E., 1987. On length–weight relationships: Part I: Computing the mean weight of the "
    "fish in a given length class. Fishbyte 5(1): 11–13."
)
BHATTACHARYA_1967 = (
    "Bhattacharya, C. G., 1967. A simple method of resolution of a distribution into Gaussian "
    "components. Biometrics 23: 115–135."
)
CHARNOV_2013 = (
    "Charnov, E. L., H. Gislason and J. G. Pope, 2013. Evolutionary assembly rules for fish life "
    "histories. Fish Fish. 14: 213–224."
)
COOK_1977 = (
    "Cook, R. D., 1977. Detection of influential observations in linear regression. Technometrics "
    "19: 15–18."
)
CSIRKE_CADDY_1983 = (
    "Csirke, J. and J. F. Caddy, 1983. Production modeling using mortality estimates. Can. J. "
    "Fish. Aquat. Sci. 40: 43–51."
)
FABENS_1965 = (
    "Fabens, A. J., 1965. Properties and fitting of the von Bertalanffy growth curve. Growth 29: "
    "265–289."
)
FISAT = (
    "Gayanilo, F. C., Jr. and D. Pauly (eds), 1997. FAO-ICLARM stock assessment tools (FiSAT): "
    "reference manual. FAO Computerized Information Series (Fisheries) 8. FAO, Rome."
)
FISHBASE = "Froese, R. and D. Pauly (editors). FishBase, whose records FishLife was fitted to."
FORMACION_1991 = (
    "Formacion, S. P., J. M. Rongo and V. C. Sambilay, 1991. Extreme value theory applied to the "
    "statistical distribution of the largest lengths of fish. Asian Fish. Sci. 4: 123–135."
)
FOURNIER_1990 = (
    "Fournier, D. A., J. R. Sibert, J. Majkowski and J. Hampton, 1990. MULTIFAN. Can. J. Fish. "
    "Aquat. Sci. 47: 301–317."
)
FOX_1970 = (
    "Fox, W. W., 1970. An exponential yield model for optimizing exploited fish populations. "
    "Trans. Am. Fish. Soc. 99: 80–88."
)
FROESE_2004 = (
    "Froese, R., 2004. Keep it simple: three indicators to deal with overfishing. Fish Fish. "
    "5(1): 86–91."
)
FROESE_BINOHLAN_2000 = (
    "Froese, R. and C. Binohlan, 2000. Empirical relationships to estimate asymptotic length, "
    "length at first maturity and length at maximum yield per recruit in fishes, with a simple "
    "method to evaluate length frequency data. J. Fish Biol. 56: 758–773."
)
GISLASON_2010 = (
    "Gislason, H., N. Daan, J. C. Rice and J. G. Pope, 2010. Size, growth, temperature and the "
    "natural mortality of marine fish. Fish Fish. 11: 149–158."
)
GULLAND_1965 = (
    "Gulland, J. A., 1965. Estimation of mortality rates. Annex to Arctic fisheries working group "
    "report, ICES C.M. 1965/D:3."
)
GULLAND_1971 = (
    "Gulland, J. A., 1971. The fish resources of the oceans. Fishing News Books, West Byfleet."
)
GULLAND_HOLT_1959 = (
    "Gulland, J. A. and S. J. Holt, 1959. Estimation of growth parameters for data at unequal "
    "time intervals. J. Cons. CIEM 25(1): 47–49."
)
HAMEL_COPE_2022 = (
    "Hamel, O. S. and J. M. Cope, 2022. Development and considerations for application of a "
    "longevity-based prior for the natural mortality rate. Fish. Res. 256: 106477."
)
HASSELBLAD_1966 = (
    "Hasselblad, V., 1966. Estimation of parameters for a mixture of normal distributions. "
    "Technometrics 8: 431–444."
)
HOENIG_1982 = (
    "Hoenig, J. M., 1982. Estimating mortality rate from the maximum observed age. ICES C.M. "
    "1982/D:5. 10 p."
)
HOENIG_1983 = (
    "Hoenig, J. M., 1983. Empirical use of longevity data to estimate mortality rates. Fish. Bull."
    " 82: 898–903."
)
HOENIG_1987 = (
    "Hoenig, J. M., D. M. Heisey, W. D. Lawing and D. H. Schupp, 1987. An indirect rapid methods "
    "approach to assessment. Can. J. Fish. Aquat. Sci. 44 (Suppl. 2): 324–338."
)
HOENIG_HEISEY_1987 = (
    "Hoenig, J. M. and D. M. Heisey, 1987. Use of a log-linear model with the EM algorithm to "
    "correct estimates of stock composition and to convert length to age. Trans. Am. Fish. Soc. "
    "116: 232–243."
)
HOENIG_LAWING_1982 = (
    "Hoenig, J. M. and W. D. Lawing, 1982. Estimating the total mortality rate using the "
    "maximum-order statistic for age. ICES C.M. 1982/D:7. 13 p."
)
HOLT_1963 = (
    "Holt, S. J., 1963. A method for determining gear selectivity and its application. Spec. "
    "Publ. Int. Comm. Northwest Atl. Fish. 5: 106–115."
)
JENSEN_1996 = (
    "Jensen, A. L., 1996. Beverton and Holt life history invariants result from optimal trade-off "
    "of reproduction and survival. Can. J. Fish. Aquat. Sci. 53: 820–822."
)
JONES_1984 = (
    "Jones, R., 1984. Assessing the effects of changes in exploitation pattern using length "
    "composition data (with notes on VPA and cohort analysis). FAO Fish. Tech. Pap. 256."
)
JONES_ZALINGE_1981 = (
    "Jones, R. and N. P. van Zalinge, 1981. Estimations of mortality rate and population size for "
    "shrimp in Kuwait waters. Kuwait Bull. Mar. Sci. 2: 273–288."
)
KIMURA_1977 = (
    "Kimura, D. K., 1977. Statistical assessment of the age-length key. J. Fish. Res. Board Can. "
    "34: 317–324."
)
KIMURA_1980 = (
    "Kimura, D. K., 1980. Likelihood methods for the von Bertalanffy growth curve. Fish. Bull. "
    "77(4): 765–776."
)
LORENZEN_1996 = (
    "Lorenzen, K., 1996. The relationship between body weight and natural mortality in juvenile "
    "and adult fish: a comparison of natural ecosystems and aquaculture. J. Fish Biol. 49: "
    "627–642."
)
MAGNUSSON_1978 = (
    "Magnusson, W. E., G. J. Caughley and G. C. Grigg, 1978. A double-survey estimate of "
    "population size from incomplete counts. J. Wildl. Manage. 42: 174–176."
)
MILLAR_HOLST_1997 = (
    "Millar, R. B. and R. Holst, 1997. Estimation of gillnet and hook selectivity using "
    "log-linear models. ICES J. Mar. Sci. 54(3): 471–477."
)
MOREAU_1988 = (
    "Moreau, J., 1988. Estimation of natural mortality from selection and catch length–frequency "
    "data: a modification of Munro's method and application example. Fishbyte 6(2): 10–12."
)
MOREAU_CUENDE_1991 = (
    "Moreau, J. and F. X. Cuende, 1991. On improving the resolution of the recruitment patterns "
    "of fishes. Fishbyte 9(1): 45–46."
)
MUNRO_1982 = (
    "Munro, J. L., 1982. Estimation of the parameters of the von Bertalanffy growth equation from "
    "recapture data at variable time intervals. J. Cons. CIEM 40: 199–200."
)
MUNRO_1984 = (
    "Munro, J. L., 1984. Estimation of natural mortality rates from selectivity and catch "
    "length–frequency data. Fishbyte 2(1): 11–14."
)
MURTY = (
    "Murty, V. Sriramachandra. Multispecies stock assessment with particular reference to major "
    "demersal fish species in the trawling grounds off Kakinada. Central Marine Fisheries "
    "Research Institute, Cochin."
)
PAULY_1980 = (
    "Pauly, D., 1980. On the interrelationships between natural mortality, growth parameters and "
    "mean environmental temperature in 175 fish stocks. J. Cons. CIEM 39(2): 175–192."
)
PAULY_1982 = (
    "Pauly, D., 1982. Studying single-species dynamics in a tropical multi-species context. "
    "ICLARM Conf. Proc. 9: 33–70."
)
PAULY_1984 = (
    "Pauly, D., 1984. Length-converted catch curves: a powerful tool for fisheries research in "
    "the tropics (Part II). Fishbyte 2(1): 17–19."
)
PAULY_1987 = (
    "Pauly, D., M. L. Palomares and F. C. Gayanilo Jr., 1987. VPA estimates of the monthly "
    "population length composition, recruitment, mortality, biomass and related statistics of "
    "Peruvian anchoveta, 1951 to 1981. ICLARM Stud. Rev. 15: 142–166."
)
PAULY_1990 = (
    "Pauly, D., 1990. Length-converted catch curves and the seasonal growth of fishes. Fishbyte "
    "8(3): 33–38."
)
PAULY_1998 = (
    "Pauly, D., 1998. Beyond our original horizons: the tropicalization of Beverton and Holt."
)
PAULY_DAVID_1981 = (
    "Pauly, D. and N. David, 1981. ELEFAN I, a BASIC program for the objective extraction of "
    "growth parameters from length-frequency data. Meeresforsch. 28(4): 205–211."
)
PAULY_GAYANILO_1996 = (
    "Pauly, D. and F. Gayanilo Jr., 1996. Estimating the parameters of length–weight "
    "relationships from length–frequency samples and their weights. ICLARM Stud. Rev. 23."
)
PAULY_MUNRO_1984 = (
    "Pauly, D. and J. L. Munro, 1984. Once more on the comparison of growth in fish and "
    "invertebrates. Fishbyte 2(1): 21."
)
PAULY_SORIANO_1986 = (
    "Pauly, D. and M. L. Soriano, 1986. Some practical extensions to Beverton and Holt's relative "
    "yield-per-recruit model. The First Asian Fisheries Forum: 491–496."
)
POPE_1972 = (
    "Pope, J. G., 1972. An investigation of the accuracy of virtual population analysis using "
    "cohort analysis. ICNAF Res. Bull. 9: 65–74."
)
POWELL_1979 = (
    "Powell, D. G., 1979. Estimation of mortality and growth parameters from the length-frequency "
    "in the catch. Rapp. P.-v. Réun. CIEM 175: 167–169."
)
RICKER_1975 = (
    "Ricker, W. E., 1975. Computation and interpretation of biological statistics of fish "
    "populations. Bull. Fish. Res. Board Can. 191."
)
RIKHTER_EFANOV_1976 = (
    "Rikhter, V. A. and V. N. Efanov, 1976. On one of the approaches to estimation of natural "
    "mortality of fish populations. ICNAF Res. Doc. 76/VI/8. 12 p."
)
ROBSON_CHAPMAN_1961 = (
    "Robson, D. S. and D. G. Chapman, 1961. Catch curves and mortality rates. Trans. Am. Fish. "
    "Soc. 90: 181–189."
)
ROSENBERG_BEDDINGTON_1987 = (
    "Rosenberg, A. A. and J. R. Beddington, 1987. Monte-Carlo testing of two methods for "
    "estimating growth from length-frequency data with general conditions for their "
    "applicability. ICLARM Conf. Proc. 13: 283–298."
)
SCHAEFER_1954 = (
    "Schaefer, M. B., 1954. Some aspects of the dynamics of populations important to the "
    "management of the commercial marine fisheries. Inter-Am. Trop. Tuna Comm., Bull. 1(2): "
    "27–56."
)
SHEPHERD_1987 = (
    "Shepherd, J. G., 1987. A weakly parametric method for estimating growth parameters from "
    "length composition data. ICLARM Conf. Proc. 13: 113–119."
)
SOMERS_1988 = (
    "Somers, I. F., 1988. On a seasonally-oscillating growth function. Fishbyte 6(1): 8–11."
)
SPARRE_VENEMA_1992 = (
    "Sparre, P. and S. C. Venema, 1992. Introduction to tropical fish stock assessment, Part 1: "
    "manual. FAO Fish. Tech. Pap. 306.1, Rev. 1. 376 p."
)
THEN_2015 = (
    "Then, A. Y., J. M. Hoenig, N. G. Hall and D. A. Hewitt, 2015. Evaluating the predictive "
    "performance of empirical estimators of natural mortality rate using information on over 200 "
    "fish species. ICES J. Mar. Sci. 72(1): 82–92."
)
THOMPSON_BELL_1934 = (
    "Thompson, W. F. and F. H. Bell, 1934. Biological statistics of the Pacific halibut fishery. "
    "2. Effect of changes in intensity upon total yield and yield per unit of gear. Rep. Int. "
    "Fish. Comm. 8."
)
THORSON_2017 = (
    "Thorson, J. T., S. B. Munch, J. M. Cope and J. Gao, 2017. Predicting life history parameters "
    "for all fishes worldwide. Ecol. Appl. 27(8): 2262–2276. The table is that of their R package "
    "FishLife (GPL-3)."
)
WETHERALL_1986 = (
    "Wetherall, J. A., 1986. A new method for estimating growth and mortality parameters from "
    "length-frequency data. Fishbyte 4(1): 12–14."
)
HORDYK_2016 = (
    "Hordyk, A. R., K. Ono, J. D. Prince and C. J. Walters, 2016. A simple length-structured model "
    "based on life history ratios and incorporating size-dependent selectivity: application to "
    "spawning potential ratios for data-poor stocks. Can. J. Fish. Aquat. Sci. 73."
)
ICES_2015 = "ICES, 2015. Report of the fifth workshop on life-history traits (WKLIFE V)."
