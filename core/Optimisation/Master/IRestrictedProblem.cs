using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>The convex problem over the candidates, and its last solution.</summary>
internal interface IRestrictedProblem
{
    /// <summary>The asset in each slot; negative for a vacant one.</summary>
    ReadOnlySpan<int> Assets { get; }

    ReadOnlySpan<double> Weights { get; }

    /// <summary>By row: positive at an upper limit, negative at a lower one. The tangent's takes the place of the first count's.</summary>
    ReadOnlySpan<double> Multipliers { get; }

    /// <summary>θ.</summary>
    double RiskWeight { get; }

    /// <summary>d'Ωd at the solution.</summary>
    double Risk { get; }

    /// <summary>Whether a solve that cannot meet the rows leaves the weights that miss them least.</summary>
    bool ComesNearestWhenInfeasible { get; }

    void MoveTo(Candidates candidates);

    /// <summary>Solves for θ too. Gives up as soon as the candidates cannot beat the cutoff.</summary>
    BandOutcome SolveInBand(double cutoff);

    /// <summary>Solves at the present θ.</summary>
    QpStatus Solve();

    /// <summary>The objective at the solution, less its risk.</summary>
    double LinearCost();

    /// <summary>F'w at the solution, for one of the factors.</summary>
    double Exposure(Matrix factors, int factor);

    /// <summary>Counts each candidate's overlap as the lesser of w and b, which loosens the row there. False if all already did.</summary>
    /// <param name="activeWeights">d over the universe; empty for the solution's.</param>
    bool CorrectSides(ReadOnlySpan<double> activeWeights = default);

    /// <summary>Requires g'd ≥ the floor, for g = Ωu/√(u'Ωu) over the universe. By Cauchy–Schwarz the floor then holds.</summary>
    /// <returns>The factor by which the row was scaled.</returns>
    double SetTangent(ReadOnlySpan<double> gradient);

    void DropTangent();

    /// <summary>Writes d = w − b over the universe.</summary>
    void ActiveWeights(Span<double> result);
}
