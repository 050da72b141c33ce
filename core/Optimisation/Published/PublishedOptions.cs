namespace Portfolio.Core.Optimisation.Published;

/// <summary>How the published method picks the assets that join the candidates.</summary>
internal enum EnteringRule
{
    Best,
    Uniform,
    Proportional,
}

/// <summary>Where the published method takes each period's first candidates from.</summary>
internal enum StartRule
{
    Previous,
    Fresh,
}

/// <summary>The choices that the paper leaves open.</summary>
/// <param name="Entering">How assets join.</param>
/// <param name="Start">Where the first candidates come from.</param>
/// <param name="StartLambda">The first λ of the master; null for the problem's.</param>
/// <param name="TimeLimit">In seconds; null for none.</param>
internal sealed record PublishedOptions(EnteringRule Entering, StartRule Start, double? StartLambda, double? TimeLimit);
