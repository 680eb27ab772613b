namespace GrassFusion.Tests.Geometry;

internal static class TaylorCheck
{
    /// <summary>
    /// With the right slope, the error of the first-order model falls as the square of the step; with a wrong one, as
    /// the step.
    /// </summary>
    public static void AssertSlope(Func<double, double> along, double slope)
    {
        double start = along(0);
        double[] steps = [1e-3, 3e-4, 1e-4, 3e-5, 1e-5];
        double order = MathNet.Numerics.Fit.Line(
            [.. steps.Select(step => Math.Log(step))],
            [.. steps.Select(step => Math.Log(Math.Abs(along(step) - start - (step * slope))))]).B;

        Assert.InRange(order, 1.9, 2.1);
    }
}
