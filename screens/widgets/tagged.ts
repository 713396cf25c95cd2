import { UserError } from '../../src/common/errors.js';
import { elementAt, type Index, indexAmong } from './indexes.js';

/** The buttons or panes of a widget, each known by a tag. */
export class Tagged<Member extends { tag: string }> {
  readonly all: Member[] = [];

  index(index: Index, words?: Record<string, number>): number {
    const tags = this.all.map(({ tag }) => tag);
    return indexAmong(tags, index, words);
  }

  at(index: Index, words?: Record<string, number>): Member {
    return elementAt(this.all, this.index(index, words), index);
  }

  /** Puts a member before another, or else last. Returns its tag. */
  insert(member: Member, before?: number): string {
    if (this.all.some(({ tag }) => tag === member.tag)) throw new UserError(`The tag "${member.tag}" is in use`);
    this.all.splice(before ?? this.all.length, 0, member);
    return member.tag;
  }

  remove(member: Member): void {
    this.all.splice(this.all.indexOf(member), 1);
  }
}
