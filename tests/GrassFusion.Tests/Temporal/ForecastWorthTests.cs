using GrassFusion.Kalman;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;

namespace GrassFusion.Tests.Temporal;

public class ForecastWorthTests
{
    private const int Features = 30;

    private static readonly SubspaceModel Model =
        new Union(seed: 1, Features, [2], records: 100, observed: 0.8, noise: 0.1).Fit(new() { Clusters = 1 });

    [Theory]
    [InlineData(0.7, 0, true)]
    [InlineData(0.9, 0, false)]
    [InlineData(0.9, 1e12, true)]
    [InlineData(0.999, 1e12, false)]
    public void ACostlyForecastMustGainMuchUnlessLearningHasCostMore(double errorRatio, double spent, bool pays) =>
        Assert.Equal(
            pays, ForecastWorth.Pays(Time(0), errorRatio, Model, gapShare: 0.2, records: 1 << 20, (long)spent));

    [Theory]
    [InlineData(0.05, 0.0, true)]
    [InlineData(0.05, 0.8, false)]
    [InlineData(0.5, 0.0, false)]
    public void NoForecastIsTriedWhereFillsAreCloseAndResidualsWhite(double error, double correlation, bool isNil) =>
        Assert.Equal(isNil, ForecastWorth.IsNil(Time(correlation), error));

    private static TimeModel Time(double residualCorrelation)
    {
        var residuals = Correlogram.White(Features);
        Array.Fill(residuals.Correlations.Data, residualCorrelation);
        return new()
        {
            Basis = 1,
            Step = 1,
            Scales = new FeatureScale[Features],
            Seasonality = default,
            Groups = [new([.. Enumerable.Range(0, Features)], AutoregressionFit.First(new Matrix(1, Features), 3, 1))],
            Values = Correlogram.White(Features),
            Residuals = residuals,
            Filtering = GatingNetwork.Neutral(Features),
            Smoothing = GatingNetwork.Neutral(Features),
        };
    }
}
