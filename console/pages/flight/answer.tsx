import type { AirportWeather, Prediction, PredictionRequest } from '../../api/generated/schema';
import { signedDecimal, wholePercent } from '../../text/format';
import { targetText } from '../../text/target';
import { dayAndTime } from '../../text/time';
import { Badge, type Looks } from '../../ui/badge';
import { BarList } from '../../ui/bar-list';
import { Notes, Notice } from '../../ui/notice';
import { Panel } from '../../ui/page';

const WEATHER_STATUSES: Looks<AirportWeather['status']> = {
  fresh: { label: 'Fresh', tone: 'good' },
  stale: { label: 'Stale', tone: 'warn' },
  missing: { label: 'No report', tone: 'plain' },
};

const WHAT_IF = { label: 'What-if', tone: 'info' } as const;

const isWhatIf = ({ supplied, forecastSupplied }: AirportWeather) => supplied || forecastSupplied;

function WeatherAt({ airport, weather }: { airport: string; weather: AirportWeather }) {
  const { status, summary, station, observedAt, forecastIssuedAt, supplied, forecastSupplied } = weather;
  return (
    <div>
      <h3>
        {airport.toUpperCase()} <Badge {...(supplied ? WHAT_IF : WEATHER_STATUSES[status])} />
      </h3>
      {summary && <p>{summary}</p>}
      {observedAt && (
        <small>
          {supplied ? 'Your own report, used as of' : `${station ?? 'Observed'},`} {dayAndTime(observedAt)}
        </small>
      )}
      {forecastSupplied ? (
        <small>
          <Badge {...WHAT_IF} /> Your own forecast
        </small>
      ) : (
        forecastIssuedAt && <small>Forecast issued {dayAndTime(forecastIssuedAt)}</small>
      )}
    </div>
  );
}

export function Answer({ request, answer }: { request: PredictionRequest; answer: Prediction }) {
  const { probability, delayed, target, bands, reasons, weather, warnings, model, asOf } = answer;
  const flight = `${request.carrier} ${request.flightNumber ?? ''} ${request.origin} → ${request.destination}`;
  const whatIfAirports = (['origin', 'destination'] as const)
    .filter((end) => isWhatIf(weather[end]))
    .map((end) => request[end].toUpperCase());
  return (
    <>
      <Panel
        title={flight.toUpperCase()}
        lead={`As known at ${dayAndTime(asOf)}. Model ${model.name}, version ${model.version}.`}
      >
        <div className="verdict">
          <strong>{wholePercent(probability)}</strong>
          <div>
            <p>chance of arriving {targetText(target)}</p>
            <Badge
              label={delayed ? 'Flagged as at risk' : 'Not flagged as at risk'}
              tone={delayed ? 'warn' : 'good'}
            />
          </div>
        </div>
        {whatIfAirports.length > 0 && (
          <Notice>
            <b>What-if:</b> this answer supposes the weather that you gave for {whatIfAirports.join(' and ')}.
          </Notice>
        )}
        <Notes tone="warn" notes={warnings.map(({ message }) => message)} />
      </Panel>
      <div className="columns narrow">
        {bands.length > 0 && (
          <Panel title="How late">
            <BarList
              label="Chance of each delay"
              full={1}
              format={wholePercent}
              bars={bands.map((band) => ({
                label: `${band.atLeastMinutes} min or more`,
                value: band.probability,
              }))}
            />
          </Panel>
        )}
        <Panel title="Weather used">
          <WeatherAt airport={request.origin} weather={weather.origin} />
          <WeatherAt airport={request.destination} weather={weather.destination} />
        </Panel>
      </div>
      {reasons.length > 0 && (
        <Panel
          title="Why"
          lead="Effect on the model's score: right is towards late, left is towards on time."
        >
          <BarList
            label="Reasons"
            signed
            format={signedDecimal}
            bars={reasons.map(({ text, effect }) => ({ label: text, value: effect }))}
          />
        </Panel>
      )}
    </>
  );
}
