namespace Portfolio.Benchmarks;

/// <summary>Each round's figures, by contender.</summary>
internal sealed record Rounds(double[][] Figures)
{
    public double Median(int contender) => Measure.Median(Figures.Select(round => round[contender]));

    /// <summary>The median of the rounds' own ratios.</summary>
    public double Ratio(int over, int under) => Measure.Median(Figures.Select(round => round[over] / round[under]));
}
