import { Injectable } from '@nestjs/common';
import { ANONYMOUS, type Caller } from './actor.js';
import type { Scope } from './scope.js';

@Injectable()
export class Gatekeeper {
  admit(_authorization: string | undefined, _scope: Scope): Caller {
    return ANONYMOUS;
  }
}
