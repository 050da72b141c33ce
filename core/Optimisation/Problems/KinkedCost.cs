using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>a·w² + slope·w + toll·|w − p| + impact·|w − p|^1.5, for four assets. Every piece's cost has this form.</summary>
internal static class KinkedCost
{
    /// <summary>1/(2a). With no curvature the minimiser runs off to a bound, which is where a linear cost is least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> HalfInverse(Vector256<double> curvature) =>
        Vector256.Create(0.5) / Vector256.MaxNative(curvature, Vector256.Create(1e-200));

    /// <summary>Where it is least, with no impact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Minimiser(
        Vector256<double> halfInverse, Vector256<double> slope, Vector256<double> toll, Vector256<double> previous) =>
        Kernels.Clamp(previous, (-slope - toll) * halfInverse, (toll - slope) * halfInverse);

    /// <summary>Where it is least. The root u of the trade's size solves 2a·u² + 1.5·impact·u = the pull that the toll leaves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Minimiser(
        Vector256<double> curvature, Vector256<double> slope, Vector256<double> toll, Vector256<double> impact, Vector256<double> previous)
    {
        var gradient = (curvature * previous * 2) + slope;
        var pull = Vector256.MaxNative(Vector256.Abs(gradient) - toll, Vector256<double>.Zero);
        var drag = impact * 1.5;
        var root = pull * 2 / Vector256.MaxNative(drag + Vector256.Sqrt((drag * drag) + (curvature * pull * 8)), Vector256.Create(1e-100));

        // A method that calls CopySign is not precompiled, and runs unoptimised for its first second.
        var sign = gradient & Vector256.Create(-0.0);
        return previous - ((root * root) | sign);
    }

    /// <summary>Its value at w less that at 0, with no impact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> At(
        Vector256<double> weight, Vector256<double> curvature, Vector256<double> slope, Vector256<double> toll, Vector256<double> previous) =>
        (((curvature * weight) + slope) * weight) + (toll * Traded(weight, previous));

    /// <summary>|w − p|, less its value at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Traded(Vector256<double> weight, Vector256<double> previous) =>
        Vector256.Abs(weight - previous) - Vector256.Abs(previous);

    /// <summary>|w − p|^1.5, less its value at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Impacted(Vector256<double> weight, Vector256<double> previous)
    {
        Vector256<double> size = Vector256.Abs(weight - previous), closing = Vector256.Abs(previous);
        return (size * Vector256.Sqrt(size)) - (closing * Vector256.Sqrt(closing));
    }
}
