import type { AirportWeather, Prediction } from '../../api/generated/schema';
import { signedDecimal, wholePercent } from '../../text/format';
import { targetText } from '../../text/target';
import { dayAndTime } from '../../text/time';
import { Badge, type Looks } from '../../ui/badge';
import { BarList } from '../../ui/bar-list';
import { Facts } from '../../ui/facts';
import { Notes, Notice } from '../../ui/notice';
import { Panel } from '../../ui/page';

const WEATHER_STATUSES: Looks<AirportWeather['status']> = {
  fresh: { label: 'Fresh', tone: 'good' },
  stale: { label: 'Stale', tone: 'warn' },
  missing: { label: 'No report', tone: 'plain' },
};

const FLIGHT_STATUSES: Looks<Prediction['status']> = {
  scheduled: { label: 'Scheduled', tone: 'plain' },
  departed: { label: 'Departed', tone: 'info' },
  arrived: { label: 'Arrived', tone: 'info' },
  cancelled: { label: 'Cancelled', tone: 'bad' },
  diverted: { label: 'Diverted', tone: 'bad' },
};

const WHAT_IF = { label: 'What-if', tone: 'info' } as const;

const isWhatIf = ({ supplied, forecastSupplied }: AirportWeather) => supplied || forecastSupplied;

function WeatherAt({ airport, weather }: { airport: string; weather: AirportWeather }) {
  const { status, summary, station, observedAt, forecastIssuedAt, supplied, forecastSupplied } = weather;
  return (
    <div>
      <h3>
        {airport} <Badge {...(supplied ? WHAT_IF : WEATHER_STATUSES[status])} />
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

export function Answer({ answer }: { answer: Prediction }) {
  const { flight, status, probability, delayed, target, bands, weather, warnings, model, asOf } = answer;
  const title = [flight.carrier, flight.flightNumber, flight.origin, '→', flight.destination]
    .filter(Boolean)
    .join(' ');
  const settledBy = answer.reasons.find(({ factor }) => factor === 'status');
  const reasons = answer.reasons.filter((reason) => reason !== settledBy);
  const whatIfAirports = (['origin', 'destination'] as const)
    .filter((end) => isWhatIf(weather[end]))
    .map((end) => flight[end]);
  return (
    <>
      <Panel
        title={title}
        lead={`As known at ${dayAndTime(asOf)}. Model ${model.name}, version ${model.version}.`}
      >
        <div className="verdict">
          <strong>{wholePercent(probability)}</strong>
          <div>
            <p>chance of arriving {targetText(target)}</p>
            {status !== 'arrived' && (
              <Badge
                label={delayed ? 'Flagged as at risk' : 'Not flagged as at risk'}
                tone={delayed ? 'warn' : 'good'}
              />
            )}
          </div>
        </div>
        {settledBy && <Notice>{settledBy.text}.</Notice>}
        <Facts
          facts={{
            Status: flight.id ? <Badge {...FLIGHT_STATUSES[status]} /> : 'Not a stored flight',
            'Due to leave': dayAndTime(flight.scheduledDeparture),
            'Due to arrive': dayAndTime(flight.scheduledArrival),
          }}
        />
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
          <WeatherAt airport={flight.origin} weather={weather.origin} />
          <WeatherAt airport={flight.destination} weather={weather.destination} />
        </Panel>
      </div>
      {reasons.length > 0 && (
        <Panel
          title={settledBy ? 'What the model saw before departure' : 'Why'}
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
