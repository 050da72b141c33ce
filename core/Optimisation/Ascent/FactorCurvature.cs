using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Ascent;

/// <summary>The Hessian of y'y/θ, which a dual subtracts: 2/θ in each y, −2y/θ² between y and θ, and 2y'y/θ³ in θ.</summary>
internal static class FactorCurvature
{
    /// <param name="hessian">Its first places are the factors'.</param>
    /// <param name="factorPrices">y.</param>
    /// <param name="theta">θ.</param>
    /// <param name="risk">θ's place; negative if it has none.</param>
    public static void Add(Matrix hessian, ReadOnlySpan<double> factorPrices, double theta, int risk)
    {
        for (var factor = 0; factor < factorPrices.Length; factor++)
        {
            var exposure = factorPrices[factor] / theta;
            hessian[factor, factor] += 2 / theta;
            if (risk >= 0)
            {
                hessian[risk, factor] = hessian[factor, risk] -= 2 * exposure / theta;
                hessian[risk, risk] += 2 * exposure * exposure / theta;
            }
        }
    }
}
