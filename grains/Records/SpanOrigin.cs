namespace Portfolio.Grains.Records;

/// <summary>Where a study's span began. It is stored, so that whichever silo ends the study can write that span.</summary>
/// <param name="Parent">The span that started it, as a W3C traceparent.</param>
/// <param name="Started">When.</param>
/// <param name="By">Who started it.</param>
[GenerateSerializer]
[Immutable]
[Alias("span-origin")]
internal sealed record SpanOrigin([property: Id(0)] string Parent, [property: Id(1)] DateTimeOffset Started, [property: Id(2)] string By);
