"""The stresses of a test, read from a sample's covariates: what a model with stresses is told."""
