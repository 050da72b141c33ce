namespace Portfolio.Core.Settings;

/// <summary>A number that is a property of <see cref="StrategySettings"/>.</summary>
internal sealed class NumberSetting : Setting
{
    private readonly NumberRange _range;
    private readonly Func<StrategySettings, double?> _get;
    private readonly Func<StrategySettings, double?, StrategySettings> _with;

    public NumberSetting(
        string name, NumberRange range, Func<StrategySettings, double?> get, Func<StrategySettings, double?, StrategySettings> with)
        : base(name) => (_range, _get, _with, IsWhole) = (range, get, with, range.IsWhole);

    public override string Read(StrategySettings settings) => Text.Of(_get(settings));

    public override StrategySettings Write(StrategySettings settings, string text) => _with(settings, _range.Parse(Name, text));

    public override bool IsNumberIn(StrategySettings settings) => true;

    public override double? NumberIn(StrategySettings settings) => _get(settings);
}
