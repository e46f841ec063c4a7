import { formatTime } from '../../../engine/views/shared/format.js';
import type { Field } from '../../../engine/views/stored/explore.js';
import { element, icon } from '../dom.js';

export interface Player {
  node: HTMLElement;
  /** Tells which frame is on the map. */
  show(field: Field | null, index: number): void;
  /** Moves the slider without calling `seek`. */
  jump(index: number): void;
  toggle(): void;
  pause(): void;
}

const [PLAY, PAUSE] = ['M5 3l8 5l-8 5z', 'M4 3h3v10H4zM9 3h3v10H9z'];
const PLAY_SECONDS = 16;
const MIN_FRAME_RATE = 4;
const SPEEDS = { '¼×': 0.25, '1×': 1, '4×': 4 };

/** The play button and the time slider. Play follows the clock, and skips frames that come too slowly. */
export function createPlayer(seek: (time: number) => void): Player {
  const button = element('button', 'play');
  const slider = Object.assign(element('input', 'slider'), { type: 'range', min: '0', ariaLabel: 'Time' });
  const speed = element(
    'select',
    'select',
    ...Object.entries(SPEEDS).map(([label, value]) => new Option(label, String(value), false, value === 1)),
  );
  speed.ariaLabel = speed.title = 'Speed';
  const [date, step] = [element('strong', 'date'), element('span', 'step')];
  const node = element('div', 'player', button, slider, element('span', 'clock', date, step), speed);
  let times: ArrayLike<number> = [];
  let frame = 0;

  function go(index: number): void {
    slider.valueAsNumber = index;
    seek(times[index]);
  }

  function updateButton(): void {
    button.replaceChildren(icon('0 0 16 16', { d: frame ? PAUSE : PLAY }));
    button.ariaLabel = button.title = frame ? 'Pause' : 'Play';
  }

  function pause(): void {
    cancelAnimationFrame(frame);
    frame = 0;
    updateButton();
  }

  function play(): void {
    if (times.length < 2) return;
    if (slider.valueAsNumber >= times.length - 1) go(0);
    let [before, carried] = [performance.now(), 0];
    const tick = (): void => {
      const now = performance.now();
      carried +=
        (Math.min(250, now - before) / 1000) *
        Math.max(MIN_FRAME_RATE, times.length / PLAY_SECONDS) *
        Number(speed.value);
      before = now;
      frame = requestAnimationFrame(tick);
      if (carried >= 1) go(Math.min(times.length - 1, slider.valueAsNumber + Math.floor(carried)));
      carried %= 1;
      if (slider.valueAsNumber >= times.length - 1 || !node.isConnected) pause();
    };
    frame = requestAnimationFrame(tick);
    updateButton();
  }

  const toggle = (): void => (frame ? pause() : play());
  button.onclick = toggle;
  slider.oninput = () => {
    pause();
    seek(times[slider.valueAsNumber]);
  };
  updateButton();

  return {
    node,
    show(field, index) {
      if (times !== field?.times) {
        times = field?.times ?? [];
        slider.max = String(Math.max(0, times.length - 1));
        slider.valueAsNumber = index;
        button.disabled = slider.disabled = times.length < 2;
        if (times.length < 2) pause();
      }
      date.textContent = index in times ? formatTime(times[index]) : '';
      step.textContent = index in times ? `step ${field!.steps[index]}` : '';
      slider.ariaValueText = `${date.textContent}, ${step.textContent}`;
    },
    jump: (index) => void (slider.valueAsNumber = index),
    toggle,
    pause,
  };
}
