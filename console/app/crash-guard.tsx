import { Component, type ReactNode } from 'react';
import { messageOf } from '../api/error';
import { Notice } from '../ui/notice';

/** Keeps the navigation alive when a page fails, as after an upgrade that replaced the console's files. */
export class CrashGuard extends Component<{ children: ReactNode }, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { failure: messageOf(error) };
  }

  override render() {
    if (this.state.failure === undefined) return this.props.children;
    return (
      <Notice tone="bad" action={<button onClick={() => location.reload()}>Reload</button>}>
        This page could not be shown: {this.state.failure}
      </Notice>
    );
  }
}
